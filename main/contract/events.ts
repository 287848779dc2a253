import { changeLimits } from './change-limits.ts';

export const eventsSchemas = {
  'GET /events': { query: changeLimits, answer: 'text/event-stream' },
};
