import { aboutView } from '../../model/views/farm/about.ts';

export const aboutSchemas = {
  'GET /about': { answer: aboutView },
};
