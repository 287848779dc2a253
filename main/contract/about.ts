import { aboutView } from '../model/views/about.ts';

export const aboutSchemas = {
  'GET /about': { answer: aboutView },
};
