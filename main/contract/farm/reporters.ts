import { reporterTest, reporterView } from '../../model/views/farm/reporter.ts';
import { byName } from '../addressing.ts';
import { pageOf } from '../paging.ts';

export const reportersSchemas = {
  'GET /reporters': { answer: pageOf(reporterView) },
  'POST /reporters/:name/test': { params: byName, answer: reporterTest },
  'POST /reporters/:name/retry': { params: byName, answer: reporterView },
  'POST /reporters/:name/discard': { params: byName, answer: reporterView },
};
