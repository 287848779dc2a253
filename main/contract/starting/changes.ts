import { builtChangeView, repositoryView } from '../../model/views/starting/change.ts';
import { byId, byName } from '../addressing.ts';
import { changeLimits } from '../change-limits.ts';
import { pageOf, pageQuery } from '../paging.ts';

export const changesSchemas = {
  'GET /changes': { query: pageQuery.extend(changeLimits.shape), answer: pageOf(builtChangeView) },
  'GET /changes/:id': { params: byId, query: changeLimits, answer: builtChangeView },
  'GET /repositories': { answer: pageOf(repositoryView) },
  'POST /repositories/:name/poll': { params: byName, answer: repositoryView },
};
