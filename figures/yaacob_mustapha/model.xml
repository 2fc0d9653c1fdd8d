<?xml version="1.0" encoding="UTF-8"?>
<sbml level="3" version="1" xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
<model name="Yaacob &amp; Mustapha (2022)" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
  <listOfCompartments>
    <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
  </listOfCompartments>
  <listOfSpecies>
    <species id="X1" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="X2" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="Y" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
  </listOfSpecies>
  <listOfParameters>
    <parameter id="a" value="10" units="dimensionless" constant="true"/>
    <parameter id="b" value="5" units="dimensionless" constant="true"/>
    <parameter id="c" value="1" units="dimensionless" constant="true"/>
    <parameter id="d" value="3" units="dimensionless" constant="true"/>
    <parameter id="e" value="1" units="dimensionless" constant="true"/>
    <parameter id="qE" value="1" units="dimensionless" constant="true"/>
  </listOfParameters>
  <listOfRules>
    <rateRule variable="X1"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>X2</ci><ci>a</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>X1</ci><ci>b</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>c</ci><apply><power/><ci>X1</ci><cn sbml:units="dimensionless">2.0</cn></apply></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>X1</ci><ci>Y</ci><ci>d</ci></apply></apply></math></rateRule>
    <rateRule variable="X2"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><ci>X1</ci><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>X2</ci></apply></apply></math></rateRule>
    <rateRule variable="Y"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>Y</ci><apply><plus/><ci>X1</ci><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>Y</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>e</ci></apply></apply></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>Y</ci><ci>qE</ci></apply></apply></math></rateRule>
  </listOfRules>
</model>
</sbml>
