<?xml version="1.0"?>
<Global class="Global">
  <NewSampleSize type="long">100</NewSampleSize>
  <SampleReducingFactor type="double">0.1</SampleReducingFactor>
  <!-- DiscreteClimber.ts, beside this file -->
  <LocalOptimizer class="DiscreteClimber">
    <MaxFunctionEvaluations type="long">1000</MaxFunctionEvaluations>
    <MaxMagnitudeStepDowns type="long">32</MaxMagnitudeStepDowns>
    <RelativeConvergence type="double">1e-7</RelativeConvergence>
  </LocalOptimizer>
  <Clusterizer class="SingleLinkage">
    <Alpha type="double">0.9</Alpha>
  </Clusterizer>
</Global>
