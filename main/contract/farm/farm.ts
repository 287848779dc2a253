import { farmView } from '../../model/views/farm/farm.ts';
import { submitted } from '../addressing.ts';

export const farmSchemas = {
  'POST /farm/pause': { answer: farmView },
  'POST /farm/resume': { answer: farmView },
  'POST /farm/shutdown': { answer: farmView },
  'POST /config/reload': { answer: farmView },
  'GET /farm': { answer: farmView },
  'POST /farm/sample': { answer: submitted },
};
