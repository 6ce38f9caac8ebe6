<?xml version="1.0"?>
<!-- PGlobal with many searches, for finding all minima. Give it threads with ThreadCount or a flag. -->
<Global class="PGlobal">
  <NewSampleSize type="long">200</NewSampleSize>
  <SampleReducingFactor type="double">0.1</SampleReducingFactor>
  <LocalSearchBatchSize type="long">0</LocalSearchBatchSize>
  <LocalOptimizer class="NUnirandi">
    <RelativeConvergence type="double">1e-8</RelativeConvergence>
    <LineSearchFunction class="Doubling" />
  </LocalOptimizer>
  <Clusterizer class="SingleLinkage">
    <Alpha type="double">0.9</Alpha>
  </Clusterizer>
</Global>
