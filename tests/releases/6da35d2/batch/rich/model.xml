<?xml version="1.0" encoding="UTF-8"?>
<sbml level="3" version="1" xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
<model name="An imaginary paper" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
  <listOfCompartments>
    <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
  </listOfCompartments>
  <listOfSpecies>
    <species id="x" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="y" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
  </listOfSpecies>
  <listOfParameters>
    <parameter id="k" value="5" units="dimensionless" constant="true"/>
    <parameter id="d" value="0.5" units="dimensionless" constant="true"/>
  </listOfParameters>
  <listOfRules>
    <rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>x</ci><apply><plus/><cn sbml:units="dimensionless">1.0</cn><apply><divide/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>x</ci></apply><ci>k</ci></apply></apply></apply><apply><divide/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>x</ci><ci>y</ci></apply><apply><plus/><cn sbml:units="dimensionless">1.0</cn><ci>x</ci></apply></apply></apply></math></rateRule>
    <rateRule variable="y"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>d</ci><ci>y</ci></apply><apply><divide/><apply><times/><ci>x</ci><ci>y</ci></apply><apply><plus/><cn sbml:units="dimensionless">1.0</cn><ci>x</ci></apply></apply></apply></math></rateRule>
  </listOfRules>
</model>
</sbml>
