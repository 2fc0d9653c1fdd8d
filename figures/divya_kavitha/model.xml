<?xml version="1.0" encoding="UTF-8"?>
<sbml level="3" version="1" xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
<model name="Divya &amp; Kavitha (2025)" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
  <listOfCompartments>
    <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
  </listOfCompartments>
  <listOfSpecies>
    <species id="x" compartment="habitat" initialConcentration="1.1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="y" compartment="habitat" initialConcentration="0.6" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="z" compartment="habitat" initialConcentration="0.6" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
  </listOfSpecies>
  <listOfParameters>
    <parameter id="r" value="1.5" units="dimensionless" constant="true"/>
    <parameter id="k" value="1.4" units="dimensionless" constant="true"/>
    <parameter id="beta" value="1.15" units="dimensionless" constant="true"/>
    <parameter id="alpha" value="0.7" units="dimensionless" constant="true"/>
    <parameter id="alpha1" value="0.8" units="dimensionless" constant="true"/>
    <parameter id="epsilon" value="1.47" units="dimensionless" constant="true"/>
    <parameter id="epsilon1" value="0.8" units="dimensionless" constant="true"/>
    <parameter id="m" value="0.1" units="dimensionless" constant="true"/>
    <parameter id="h" value="0.5" units="dimensionless" constant="true"/>
    <parameter id="mu1" value="0.05" units="dimensionless" constant="true"/>
    <parameter id="mu2" value="0.7" units="dimensionless" constant="true"/>
  </listOfParameters>
  <listOfRules>
    <rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>beta</ci><ci>x</ci></apply><apply><times/><ci>r</ci><ci>x</ci><apply><plus/><cn sbml:units="dimensionless">1.0</cn><apply><divide/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>x</ci></apply><ci>k</ci></apply></apply></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>alpha</ci><ci>x</ci><ci>z</ci></apply></apply></math></rateRule>
    <rateRule variable="y"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>beta</ci><ci>x</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>h</ci><ci>y</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>mu1</ci><ci>y</ci></apply><apply><divide/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>epsilon</ci><ci>y</ci><ci>z</ci></apply><apply><plus/><cn sbml:units="dimensionless">1.0</cn><apply><times/><ci>m</ci><ci>y</ci></apply></apply></apply></apply></math></rateRule>
    <rateRule variable="z"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>mu2</ci><ci>z</ci></apply><apply><times/><ci>alpha1</ci><ci>x</ci><ci>z</ci></apply><apply><divide/><apply><times/><ci>epsilon1</ci><ci>y</ci><ci>z</ci></apply><apply><plus/><cn sbml:units="dimensionless">1.0</cn><apply><times/><ci>m</ci><ci>y</ci></apply></apply></apply></apply></math></rateRule>
  </listOfRules>
</model>
</sbml>
