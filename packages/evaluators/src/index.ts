export { Inline } from './inline';
