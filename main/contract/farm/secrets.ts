import { z } from 'zod';
import { byName } from '../addressing.ts';

export const secretsSchemas = {
  'POST /secrets/:name': { params: byName, body: z.strictObject({ value: z.string() }), answer: byName },
};
