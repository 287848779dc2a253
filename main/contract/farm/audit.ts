import { z } from 'zod';
import { auditEntry } from '../../model/views/farm/audit.ts';
import { pageOf, pageQuery } from '../paging.ts';

export const auditSchemas = {
  'GET /audit': { query: pageQuery.extend({ who: z.string().optional() }), answer: pageOf(auditEntry) },
};
