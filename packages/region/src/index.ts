export { repairFor } from './repair';
