import { masterLogEntry } from '../../model/views/farm/master-log.ts';
import { pageOf, pageQuery } from '../paging.ts';

export const masterLogSchemas = {
  'GET /farm/log': { query: pageQuery.pick({ limit: true }), answer: pageOf(masterLogEntry) },
};
