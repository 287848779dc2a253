import { buildDetail } from '../../model/views/builds/build.ts';
import { cleaningView, storageView } from '../../model/views/farm/storage.ts';
import { byBuild } from '../addressing.ts';
import { changeLimits } from '../change-limits.ts';

export const storageSchemas = {
  'POST /builders/:name/builds/:number/pin': { params: byBuild, query: changeLimits, answer: buildDetail },
  'POST /builders/:name/builds/:number/unpin': { params: byBuild, query: changeLimits, answer: buildDetail },
  'GET /storage': { answer: storageView },
  'POST /storage/clean': { answer: cleaningView },
};
