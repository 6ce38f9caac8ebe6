export { readNumber } from '@globalts/core/runtime';
