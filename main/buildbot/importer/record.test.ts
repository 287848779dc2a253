import { readdir } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { importFile, importLines } from './import.fixture.ts';

test('loops, helper functions and modules beside the file all work, and nothing is written there', async () => {
  const recipes = `from buildbot.steps.shell import *
def make(target):
    return ShellCommand(command=['make', target], colour='red')
`;
  const { steps, notes, folder } = await importLines(
    `
import copy, os, recipes
print('noise'); os.system('echo more noise')
for target in ('all', os.path.basename(__file__)):
    f.addStep(copy.deepcopy(recipes.make(target)))`,
    { files: { 'recipes.py': recipes } },
  );
  expect(steps).toEqual([{ command: ['make', 'all'] }, { command: ['make', 'master.cfg'] }]);
  expect(notes).toMatchObject([{ kind: 'todo', file: 'recipes.py', line: 3 }]);
  expect((await readdir(folder)).sort()).toEqual(['master.cfg', 'recipes.py']);
});

test('an argument and a key are listed at their own lines, and once for a loop', async () => {
  const { unfinished, text } = await importLines(`
for n in range(3):
    f.addStep(steps.ShellCommand(command='true',
                                 sigtermTime=5))
c['builders'].append({'name': 'other', 'workername': 'here',
                      'factory': f,
                      'nextWorker': lambda *args: None})
c['multiMaster'] = True`);
  expect(unfinished).toEqual([
    'TODO 4: sigtermTime of ShellCommand is not carried over: Headrace has no such option.',
    "TODO 7: 'nextWorker' is not carried over: it is a Python function.",
    "TODO 8: c['multiMaster'] is not carried over: Headrace has no such option.",
  ]);
  expect(text.match(/# TODO master\.cfg:4: sigtermTime/g)).toHaveLength(3);
});

test("Python 2's commonest forms run under Python 3, with strings and line numbers untouched", async () => {
  const { steps, unfinished } = await importLines(`
print "loading 0755",  \\
      basedir
try:
\traise ValueError, "no"
except ValueError, error:
        print >>None, error # print this
modes = {'run.sh': 0755}
for name, mode in modes.iteritems():
    if modes.has_key(name) and mode <> 10L and isinstance(name, basestring):
        f.addStep(steps.FileDownload('/srv/' + name, name, mode=mode, odd=xrange(1)))
f.addStep(steps.ShellCommand(command="chmod 0644 a; print b <> c"))`);
  expect(steps).toEqual([
    { type: 'download', src: '/srv/run.sh', dest: 'run.sh', mode: '755' },
    { command: 'chmod 0644 a; print b <> c' },
  ]);
  expect(unfinished).toEqual([expect.stringMatching(/^TODO 11: odd of FileDownload/)]);
});

test("the file's own modules may be in Python 2 too, and import each other by their bare names", async () => {
  const files = {
    'parts/__init__.py': '',
    'parts/targets.py': `print "loading"\nTARGETS = dict({'all': 1}.items())\nMORE = {'check': 2}\nBOTH = dict(TARGETS.items() + MORE.items())`,
    'parts/recipes.py': 'from targets import BOTH\nNAMES = [unicode(name) for name, _ in BOTH.iteritems()]',
  };
  const lines = `\nfrom parts.recipes import NAMES\nf.addStep(steps.ShellCommand(command=NAMES))`;
  expect((await importLines(lines, { files })).steps).toEqual([{ command: ['all', 'check'] }]);
});

test('a module of the user that is called secrets outlasts "import *"', async () => {
  const lines = `\nimport secrets\nfrom buildbot.plugins import *\nf.addStep(steps.ShellCommand(command=secrets.COMMAND))`;
  expect((await importLines(lines, { files: { 'secrets.py': "COMMAND = 'make'" } })).steps).toEqual([
    { command: 'make' },
  ]);
});

test('a package that is not installed gets a stand-in and a note, unless the file expects it to be missing', async () => {
  const { steps, unfinished } = await importLines(`
from not_installed.ssh import Client
Client().load_keys(Client.paths['known'])
try:
    import optional_extra
except ImportError:
    optional_extra = 'plain'
f.addStep(steps.ShellCommand(command=optional_extra))`);
  expect(steps).toEqual([{ command: 'plain' }]);
  expect(unfinished).toEqual([expect.stringMatching(/^TODO 2: The module not_installed was not found/)]);
});

test.each([
  [
    'import private\nx = list(private.workers)',
    /^master\.cfg:2 {2}TypeError.*\nmaster\.cfg:1 {2}No module named 'private'/,
  ],
  ['open("worker.pass")', /worker\.pass.*\nImport it where Buildbot runs/],
  ['x = 1\nc[bogus] = 2', /^master\.cfg:2 {2}NameError: name 'c' is not defined/],
  ['x = 1\nexec "y = 2"', /^master\.cfg:2 {2}SyntaxError.*\n.*written for Python 2/],
  ['import nowhere_to_be_found', /No module named 'nowhere_to_be_found'\n.*PYTHONPATH/],
  ['raise SystemExit("https://ann:hunter2@example.org")', /SystemExit: https:\/\/\*\*\*@example\.org/],
  ['import os; os._exit(0)', /Python ended before master\.cfg had run to its end/],
  ['x = 1', /defines no dictionary BuildmasterConfig/],
  ["x = []; x.append(x); BuildmasterConfig = {'x': x}", /nested more than 100 deep/],
  ["BuildmasterConfig = {'x': 'x' * 17 * 2 ** 20}", /more than the limit of 16 MiB/],
  ['x = bytearray(3 * 2 ** 30)', /may use 2 GiB of memory/],
])('%j is refused with the reason', async (text, reason) => {
  await expect(importFile(text)).rejects.toThrow(reason);
});

test('a file that is too large, missing or endless is refused, as is a missing Python', async () => {
  await expect(importFile('#'.repeat(2 ** 21 + 1))).rejects.toThrow('larger than the limit of 2 MiB');
  await expect(importFile('', { file: '/no/such/master.cfg' })).rejects.toThrow(
    'There is no file /no/such/master.cfg',
  );
  await expect(importFile('import time; time.sleep(600)', { timeoutSeconds: 0.2 })).rejects.toThrow(
    'stopped after 0.2 s',
  );
  await expect(importFile('', { python: '/no/python' })).rejects.toThrow('none was found (/no/python)');
});
