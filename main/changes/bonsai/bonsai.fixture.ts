import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import { onTestFinished } from 'vitest';

interface Row {
  who: string;
  date: number;
  file: string;
  revision: string;
  log: string;
}

const escape = (text: string) =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/**
 * Stands in for Bonsai's cvsquery.cgi. As that does, it keeps a row for each file, joins neighbours that have
 * the same log, escapes only three characters, and sends its bytes as they were committed.
 */
export async function startBonsai() {
  const bonsai = {
    url: '',
    rows: [] as Row[],
    requests: [] as IncomingMessage[],
    failure: undefined as { status: number; body: string } | undefined,
  };
  const server = createServer((request, response) => {
    bonsai.requests.push(request);
    const { pathname, searchParams } = new URL(request.url, bonsai.url);
    if (pathname !== '/bonsai/cvsquery.cgi') return response.writeHead(404).end();
    if (bonsai.failure) return response.writeHead(bonsai.failure.status).end(bonsai.failure.body);

    const groups: Row[][] = [];
    for (const row of bonsai.rows
      .filter(({ date }) => date >= Number(searchParams.get('mindate')))
      .reverse()) {
      if (groups.at(-1)?.[0].log === row.log) groups.at(-1).push(row);
      else groups.push([row]);
    }
    const checkins = groups.map((rows) => {
      const [{ who, date, log }] = rows;
      const files = rows.map(({ revision, file }) => `<f rev="${revision}">${escape(file)}</f>`).join('\n');
      return `<ci who="${who}" date="${date}">\n<log>${escape(log)}</log>\n<files>${files}</files>\n</ci>\n`;
    });
    const answer = `<?xml version="1.0"?>\n<queryResults>\n${checkins.join('')}</queryResults>\n`;
    return response.writeHead(200, { 'content-type': 'text/xml' }).end(answer, 'latin1');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  bonsai.url = `http://127.0.0.1:${server.address().port}/bonsai/`;
  return bonsai;
}
