packages:
  - packages/*
  - plugins/*
  - benchmarks
verifyDepsBeforeRun: install
onlyBuiltDependencies:
  - esbuild
