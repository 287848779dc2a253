import { z } from 'zod';
import { shellView } from '../../model/views/builds/shell.ts';
import { byBuild } from '../addressing.ts';

const shellQuery = z.object({
  step: z.string().optional().describe('By default the one that failed, or else the last.'),
});

export const shellSchemas = {
  'GET /builders/:name/builds/:number/shell': { params: byBuild, query: shellQuery, answer: shellView },
};
