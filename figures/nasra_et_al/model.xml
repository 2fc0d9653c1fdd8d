<?xml version="1.0" encoding="UTF-8"?>
<sbml level="3" version="1" xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
<model name="Nasra et al. (2022)" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
  <listOfCompartments>
    <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
  </listOfCompartments>
  <listOfSpecies>
    <species id="x1" compartment="habitat" initialConcentration="2" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="x2" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="y1" compartment="habitat" initialConcentration="2" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="y2" compartment="habitat" initialConcentration="4" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
  </listOfSpecies>
  <listOfParameters>
    <parameter id="r1" value="1" units="dimensionless" constant="true"/>
    <parameter id="r2" value="0.5" units="dimensionless" constant="true"/>
    <parameter id="b1" value="0.5" units="dimensionless" constant="true"/>
    <parameter id="b2" value="0.2" units="dimensionless" constant="true"/>
    <parameter id="mu1" value="0.1" units="dimensionless" constant="true"/>
    <parameter id="mu2" value="0.1" units="dimensionless" constant="true"/>
    <parameter id="m1" value="0.4" units="dimensionless" constant="true"/>
    <parameter id="m2" value="0.2" units="dimensionless" constant="true"/>
    <parameter id="gamma" value="0.55" units="dimensionless" constant="true"/>
    <parameter id="h" value="1" units="dimensionless" constant="true"/>
    <parameter id="alpha" value="0.2" units="dimensionless" constant="true"/>
    <parameter id="beta" value="0.6" units="dimensionless" constant="true"/>
  </listOfParameters>
  <listOfRules>
    <rateRule variable="x1"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>r1</ci><ci>x2</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>b1</ci><ci>x1</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>mu1</ci><ci>x1</ci></apply></apply></math></rateRule>
    <rateRule variable="x2"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>b1</ci><ci>x1</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>gamma</ci><apply><power/><ci>x2</ci><cn sbml:units="dimensionless">2.0</cn></apply></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>mu2</ci><ci>x2</ci></apply><apply><divide/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>alpha</ci><ci>x2</ci><ci>y2</ci></apply><apply><plus/><ci>h</ci><ci>x2</ci></apply></apply></apply></math></rateRule>
    <rateRule variable="y1"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>r2</ci><ci>y2</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>b2</ci><ci>y1</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>m1</ci><ci>y1</ci></apply></apply></math></rateRule>
    <rateRule variable="y2"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>b2</ci><ci>y1</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>m2</ci><ci>y2</ci></apply><apply><divide/><apply><times/><ci>alpha</ci><ci>beta</ci><ci>x2</ci><ci>y2</ci></apply><apply><plus/><ci>h</ci><ci>x2</ci></apply></apply></apply></math></rateRule>
  </listOfRules>
</model>
</sbml>
