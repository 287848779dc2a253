import { type Check, Skipped } from '../check.ts';
import { expectEqual, Mismatch } from '../mismatch.ts';
import { expectEnd } from '../tested-worker.ts';

const WORDS = ['two words', '', '"quoted"', "it's", 'back\\slash\\', '$HOME %PATH% *', 'é 日本語'];
const VALUE = 'a "b" & $c %d% é';
const SECRET = 'masked-by-the-self-test';

const ECHO = `
const input = [];
process.stdin.on('data', (bytes) => input.push(bytes)).on('end', () => {
  process.stdout.write(JSON.stringify([process.argv.slice(1), process.env.SELF_TEST, input.join('')]));
  process.stderr.write('to stderr');
  process.exitCode = 3;
});`;

export const command: Check = {
  name: 'command',
  expects: 'a command gets its arguments, variables and input, and gives its exit code',
  async run(worker) {
    const options = { args: WORDS, env: { SELF_TEST: VALUE }, stdinText: 'to stdin' };
    const { stdout, stderr } = expectEnd(await worker.runScript(ECHO, options), 'exit code 3');
    expectEqual(
      'its arguments, variable and input',
      stdout.toString(),
      JSON.stringify([WORDS, VALUE, 'to stdin']),
    );
    expectEqual('its stderr', stderr.toString(), 'to stderr');
    const masked = await worker.outputOf(`process.stdout.write('<${SECRET}>')`, { secrets: [SECRET] });
    if (!/^<.+>$/.test(masked.toString()) || masked.includes(SECRET))
      throw new Mismatch('a masked value between < and >', JSON.stringify(masked.toString()));
  },
};

export const shell: Check = {
  name: 'shell',
  expects: 'a script of several lines runs in the shell',
  async run(worker) {
    const finished = await worker.run({ shell: ['echo one\necho two&& exit 4'], strict: true });
    const { stdout } = expectEnd(finished, 'exit code 4');
    expectEqual('its lines', stdout.toString().trim().split(/\r?\n/), ['one', 'two']);
  },
};

const DESCRIBE_TERMINAL = `
const { isTTY, columns, rows } = process.stdout;
process.stdout.write(isTTY ? 'a terminal of ' + columns + ' by ' + rows + '\\n' : 'no terminal\\n');
process.exitCode = 5;`;

export const terminal: Check = {
  name: 'terminal',
  expects: 'a command with usePty has a terminal',
  async run(worker) {
    if (worker.isWindows) throw new Skipped('usePty does not work on Windows.');
    if (worker.facts.os === 'openbsd') throw new Skipped('usePty does not work on OpenBSD.');
    const env = { COLUMNS: '91', LINES: '27' };
    const finished = await worker.runScript(DESCRIBE_TERMINAL, { usePty: true, env });
    if (finished.how.includes('needs the program "script"'))
      throw new Skipped('usePty needs the program "script", which the worker lacks.');
    expectEqual(
      'its output',
      expectEnd(finished, 'exit code 5').stdout.toString(),
      'a terminal of 91 by 27\n',
    );
  },
};
