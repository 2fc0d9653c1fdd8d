<?xml version="1.0" encoding="UTF-8"?>
<sbml level="3" version="1" xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
<model name="Pokhrel &amp; Lamsal (2020)" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
  <listOfCompartments>
    <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
  </listOfCompartments>
  <listOfSpecies>
    <species id="x" compartment="habitat" initialConcentration="40" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    <species id="y" compartment="habitat" initialConcentration="20" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
  </listOfSpecies>
  <listOfParameters>
    <parameter id="alpha" value="0.56" units="dimensionless" constant="true"/>
    <parameter id="beta" value="0.64" units="dimensionless" constant="true"/>
    <parameter id="gamma" value="0.012" units="dimensionless" constant="true"/>
    <parameter id="delta" value="0.012" units="dimensionless" constant="true"/>
    <parameter id="E" value="0.0225" units="dimensionless" constant="true"/>
  </listOfParameters>
  <listOfRules>
    <rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci>alpha</ci><ci>x</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>E</ci><ci>x</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>gamma</ci><ci>x</ci><ci>y</ci></apply></apply></math></rateRule>
    <rateRule variable="y"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>E</ci><ci>y</ci></apply><apply><times/><cn sbml:units="dimensionless">-1.0</cn><ci>beta</ci><ci>y</ci></apply><apply><times/><ci>delta</ci><ci>x</ci><ci>y</ci></apply></apply></math></rateRule>
  </listOfRules>
</model>
</sbml>
