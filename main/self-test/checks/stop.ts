import type { Check } from '../check.ts';
import { Mismatch } from '../mismatch.ts';
import { expectEnd } from '../tested-worker.ts';

/**
 * A command, its child, and a grandchild that leaves their group and ignores TERM. An ended process may keep its
 * id for a while, so life is proved otherwise: a survivor answers the file `ask` with a file of its own, and exits.
 */
const TREE = `
const fs = require('fs');
const [role, next, ...later] = process.argv.slice(1);
const born = Date.now();
fs.appendFileSync('pids', process.pid + '\\n');
setInterval(() => {
  const isAsked = fs.existsSync('ask');
  if (isAsked) fs.writeFileSync('alive-' + role, '');
  if (isAsked || !fs.existsSync('pids') || Date.now() - born > 120000) process.exit();
}, 50);
if (next) {
  const options = { stdio: 'inherit', detached: later.length === 0, windowsHide: true };
  require('child_process').spawn(process.execPath, [...process.execArgv, next, ...later], options);
} else {
  process.on('SIGTERM', () => {});
  console.log('ready');
}`;

const LIST_SURVIVORS = `
const fs = require('fs');
const exists = (pid) => { try { return process.kill(Number(pid), 0); } catch { return false; } };
const pids = fs.readFileSync('pids', 'utf8').trim().split('\\n');
const deadline = Date.now() + 2000;
fs.writeFileSync('ask', '');
const timer = setInterval(() => {
  if (pids.some(exists) && Date.now() < deadline) return;
  clearInterval(timer);
  console.log(fs.readdirSync('.').filter((name) => name.startsWith('alive-')).map((name) => name.slice(6)).join(', '));
}, 50);`;

export const stop: Check = {
  name: 'stop',
  expects: 'Stop ends a command, its child and its grandchild',
  async run(worker) {
    const stopping = new AbortController();
    const finished = await worker.runScript(TREE, {
      args: ['command', 'child', 'grandchild'],
      stop: stopping.signal,
      onOutput: () => stopping.abort(),
    });
    expectEnd(finished, 'stopped');
    const survivors = (await worker.outputOf(LIST_SURVIVORS)).toString().trim();
    if (survivors) throw new Mismatch(this.expects, `still running: ${survivors}`);
  },
};
