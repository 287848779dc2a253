import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer as createHttpServer } from 'node:http';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { RepositoryView } from '../../../main/model/views/starting/change.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { filesHolding, filesUnder } from '../../support/live-files.ts';
import { createPerforce, createSubversion, cvs } from '../../support/vcs/central.ts';
import { bzr, hg } from '../../support/vcs/distributed.ts';
import { Shell } from '../../support/vcs/origin.ts';
import { submit } from '../../support/vcs/p4-depot.ts';

const PASSWORD = 'op3n s@same:"$x';
const SECRET = '%(secret:key)s';
const FILES = { 'a.txt': 'one\n' };

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

/** Starts a server program for each connection, as inetd does. */
function inetd(program: string, ...args: string[]): Promise<number> {
  return listen(
    createServer({ pauseOnConnect: true }, (socket) => {
      spawn(program, args, { stdio: [socket, socket, 'ignore'] }).on('exit', () => socket.destroy());
    }),
  );
}

/** Serves a folder's files to the user "ci". */
function fileServer(folder: string): Promise<number> {
  return listen(
    createHttpServer(async ({ headers, url }, response) => {
      response.setHeader('connection', 'close');
      if (headers.authorization !== `Basic ${btoa(`ci:${PASSWORD}`)}`)
        return response.writeHead(401, { 'www-authenticate': 'Basic realm="source"' }).end();
      const content = await readFile(join(folder, decodeURIComponent(url))).catch(() => undefined);
      return response.writeHead(content ? 200 : 404, { 'content-length': content?.length ?? 0 }).end(content);
    }),
  );
}

const systems: Record<string, (shell: Shell) => Promise<object>> = {
  async svn(shell) {
    await (await createSubversion(shell)).commit(FILES);
    await writeFile(
      join(shell.root, 'conf/svnserve.conf'),
      '[general]\nanon-access = none\npassword-db = passwd\n',
    );
    await writeFile(join(shell.root, 'conf/passwd'), `[users]\nci = ${PASSWORD}\n`);
    const port = await inetd('svnserve', '--inetd', '--root', shell.root);
    return { type: 'svn', url: `svn://127.0.0.1:${port}`, username: 'ci', password: SECRET };
  },
  async hg(shell) {
    await (await hg.create(shell)).commit('default', FILES, 'First');
    return {
      type: 'hg',
      url: `static-http://127.0.0.1:${await fileServer(shell.root)}`,
      username: 'ci',
      password: SECRET,
    };
  },
  async brz(shell) {
    await (await bzr.create(shell)).commit('main', FILES, 'First');
    return {
      type: 'bzr',
      url: `http://127.0.0.1:${await fileServer(shell.root)}/main`,
      username: 'ci',
      password: SECRET,
    };
  },
  async cvs(shell) {
    await (await cvs.create(shell)).commit('HEAD', FILES, 'First');
    const hash = (await shell.run(shell.root, 'openssl', 'passwd', '-6', PASSWORD)).trim();
    const account = (await shell.run(shell.root, 'id', '-un')).trim();
    // The server refuses to work as root.
    await writeFile(
      join(shell.root, 'CVSROOT/passwd'),
      `ci:${hash}:${account === 'root' ? 'nobody' : account}\n`,
    );
    await shell.run(shell.root, 'chmod', '-R', 'a+rwX', shell.root);
    await shell.run(shell.root, 'chmod', 'a+x', shell.farm.folder);
    const port = await inetd('cvs', '-f', `--allow-root=${shell.root}`, 'pserver');
    return {
      type: 'cvs',
      cvsroot: `:pserver:ci@127.0.0.1:${port}${shell.root}`,
      cvsmodule: 'widget',
      password: SECRET,
    };
  },
  async p4(shell) {
    const port = await createPerforce(shell, PASSWORD);
    await submit(port, { '//depot/a.txt': FILES['a.txt'] }, 'First');
    return { type: 'p4', p4port: port, p4base: '//depot/', p4user: 'ci', p4passwd: SECRET };
  },
};

test.each(Object.keys(systems))('a password reaches %s, and is in no argument or file', async (client) => {
  const farm = await newFarm();
  const shell = new Shell(farm);
  const entry = await systems[client](shell);
  const real = (await shell.run(farm.folder, 'sh', '-c', `command -v ${client}`)).trim();
  await farm.write('spy/calls', '');
  const spy = join(farm.home, 'spy');
  await writeFile(join(spy, client), `#!/bin/sh\necho "$*" >>${spy}/calls\nexec ${real} "$@"\n`, {
    mode: 0o755,
  });
  Object.assign(farm.env, { PATH: `${spy}:${farm.env.PATH}`, KEY: PASSWORD });
  await farm.start(
    JSON.stringify({
      secrets: { key: { env: 'KEY' } },
      workers: { here: { type: 'local', baseDir: join(farm.home, 'work') } },
      repositories: { widget: { ...entry, pollInterval: 0 } },
      builders: { a: { workers: 'here', steps: [{ type: 'checkout' }, { command: 'cat a.txt' }] } },
    }),
  );

  for (const round of ['checks out', 'updates']) {
    const build = await farm.build('a');
    const log = (await farm.rows(build, 'checkout')).join('\n');
    expect(build.result, `${round}: ${log}`).toBe('success');
    expect(log).not.toMatch(/op3n|Trying again/);
    expect(await farm.text(build, 'shell')).toBe('one\n');
  }
  await farm.client.post('/repositories/widget/poll');
  expect(await farm.list<RepositoryView>('/repositories')).toMatchObject([{ error: null }]);

  await farm.stop();
  expect(await readFile(join(spy, 'calls'), 'utf8')).not.toBe('');
  expect(filesUnder(farm.home).filter(({ path }) => path.includes('cvspass'))).toEqual([]);
  expect(filesHolding(farm.home, 'op3n')).toEqual([]);
});
