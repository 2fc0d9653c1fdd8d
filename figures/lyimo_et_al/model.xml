<?xml version="1.0" encoding="UTF-8"?>
<sbml level="3" version="1" xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
<model name="Lyimo et al. (2019)" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
  <listOfCompartments>
    <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
  </listOfCompartments>
  <listOfSpecies>
    <species id="x1" compartment="habitat" initialConcentration="10" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="x2" compartment="habitat" initialConcentration="10" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="y" compartment="habitat" initialConcentration="10" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
  </listOfSpecies>
  <listOfParameters>
    <parameter id="r1" value="1.82" units="dimensionless" constant="true"/>
    <parameter id="r3" value="0.008" units="dimensionless" constant="true"/>
    <parameter id="mu1" value="0.001" units="dimensionless" constant="true"/>
    <parameter id="mu2" value="0.05" units="dimensionless" constant="true"/>
    <parameter id="mu3" value="0.009" units="dimensionless" constant="true"/>
    <parameter id="k1" value="300" units="dimensionless" constant="true"/>
    <parameter id="k3" value="50" units="dimensionless" constant="true"/>
    <parameter id="sigma" value="1.5" units="dimensionless" constant="true"/>
    <parameter id="h" value="0.5" units="dimensionless" constant="true"/>
    <parameter id="a" value="0.674" units="dimensionless" constant="true"/>
    <parameter id="b" value="1" units="dimensionless" constant="true"/>
    <parameter id="c" value="0.125" units="dimensionless" constant="true"/>
  </listOfParameters>
  <listOfRules>
    <rateRule variable="x1"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>x1</ci><apply><plus/><ci>mu1</ci><ci>sigma</ci></apply></apply><apply><times/><ci>r1</ci><ci>x2</ci><apply><plus/><cn sbml:units="dimensionless">1.0</cn><apply><divide/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>x2</ci></apply><ci>k1</ci></apply></apply></apply></apply></math></rateRule>
    <rateRule variable="x2"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>sigma</ci><ci>x1</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>x2</ci><apply><plus/><ci>h</ci><ci>mu2</ci></apply></apply><apply><divide/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>a</ci><ci>x2</ci><ci>y</ci></apply><apply><plus/><cn sbml:units="dimensionless">1.0</cn><apply><times/><ci>b</ci><ci>x2</ci></apply></apply></apply></apply></math></rateRule>
    <rateRule variable="y"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>mu3</ci><ci>y</ci></apply><apply><times/><ci>r3</ci><ci>y</ci><apply><plus/><cn sbml:units="dimensionless">1.0</cn><apply><divide/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>y</ci></apply><ci>k3</ci></apply></apply></apply><apply><divide/><apply><times/><ci>a</ci><ci>c</ci><ci>x2</ci><ci>y</ci></apply><apply><plus/><cn sbml:units="dimensionless">1.0</cn><apply><times/><ci>b</ci><ci>x2</ci></apply></apply></apply></apply></math></rateRule>
  </listOfRules>
</model>
</sbml>
