export * from '../../packages/testing/src/objectives';
