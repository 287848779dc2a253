import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fill } from '../../model/template.ts';
import { importFile, importLines, PRELUDE } from './import.fixture.ts';

test('steps keep their options, in any of the ways that Buildbot took them', async () => {
  const { steps, unfinished } = await importLines(`
import re
from buildbot.process.factory import s
from buildbot.status.builder import SUCCESS, WARNINGS
f.addStep(steps.Configure, env={'CC': 'clang', 'PATH': ['/opt/bin', '\${PATH}'], 'DISPLAY': None})
f.addStep(s(steps.Compile, warningPattern=re.compile('^careful', re.I), timeout=None))
f.addStep((steps.Test, {'command': ['make', ['-j', 4]], 'flunkOnFailure': 0, 'timeout': 5400}))
f.addSteps([steps.ShellCommand(name='lint', command='./lint', decodeRC={0: SUCCESS, 1: WARNINGS}, usePTY=True,
    logfiles={'a': 'a.log', 'b': {'filename': 'b.log'}}, description=['linting', 'all'], want_stderr=False)])
f.addStep(steps.SetProperty(command='uname', property='os'))
f.addStep(steps.SetProperty('stage', 'beta'))
f.addStep(steps.DirectoryUpload(slavesrc='html', masterdest='/srv/html/', maxsize=4096))
f.addStep(steps.Trial(tests='kiln.test', testChanges=True))
f.addStep(steps.CMake(path='..', definitions={'FAST': True}, workdir='out'))`);
  expect(unfinished).toEqual([]);
  expect(steps).toEqual([
    { type: 'configure', env: { CC: 'clang', PATH: ['/opt/bin', '${PATH}'], DISPLAY: null } },
    { type: 'compile', warningPattern: '(?i)^careful', timeout: 0 },
    { type: 'test', command: ['make', '-j', '4'], flunkOnFailure: false, timeout: '90m' },
    {
      name: 'lint',
      command: './lint',
      decodeRC: { 0: 'success', 1: 'warnings' },
      usePty: true,
      logfiles: { a: 'a.log', b: 'b.log' },
      description: 'linting all',
      wantStderr: false,
    },
    { type: 'setProperty', command: 'uname', property: 'os' },
    { type: 'setProperty', command: ['printf', '%s', 'beta'], property: 'stage' },
    { type: 'upload', src: 'html', dest: '/srv/html', maxSize: 4096 },
    { type: 'trial', tests: ['kiln.test'], useTestCaseNames: true },
    { name: 'cmake', type: 'configure', command: ['cmake', '-DFAST=ON', '..'], workdir: 'out' },
  ]);
});

test('properties are filled in as Buildbot filled them', async () => {
  const cases = [
    ["'100%(literal)s'", '100%(literal)s'],
    ["util.WithProperties('%s-%d', 'slavename', 'buildnumber')", 'here-7'],
    ["util.WithProperties('%(size)s %(none:-small)s%(size:+!)s 5%%')", 'big small! 5%'],
    ["util.Interpolate('%(prop:size)s[%(prop:none)s]%(src::branch:~main)s')", 'big[]main'],
    ["util.Interpolate('%(prop:size:#?|yes|)s %(kw:n)s', n=util.Property('buildnumber'))", 'yes 7'],
    ["util.Interpolate('%(prop:release:#?|--release|)s')", ''],
    ["util.Interpolate('%s%%%s', 50, util.Property('none', default='x'))", '50%x'],
  ];
  const { steps } = await importLines(
    `\nf.addStep(steps.ShellCommand(command=[${cases.map(([python]) => python).join(', ')}]))`,
  );
  const properties = {
    buildername: 'full',
    workername: 'here',
    buildnumber: 7,
    branch: '',
    size: 'big',
    release: false,
  };
  expect((steps[0].command as string[]).map((word) => fill(word, properties))).toEqual(
    cases.map(([, filled]) => filled),
  );
});

test('the property builddir is carried over', async () => {
  const { steps, unfinished } = await importLines(
    `\nf.addStep(steps.RemoveDirectory(util.Interpolate('%(prop:builddir)s/lib')))`,
  );
  expect(steps[0].command).toEqual(['rm', '-rf', '--', '%(builddir)s/lib']);
  expect(unfinished).toEqual([]);
});

test('a property that only Buildbot sets is an error in the build, and never an empty path', async () => {
  const { steps, unfinished } = await importLines(
    `\nf.addStep(steps.RemoveDirectory(util.Interpolate('%(prop:basedir)s/lib')))`,
  );
  expect(steps[0].command).toEqual(['rm', '-rf', '--', '%(basedir)s/lib']);
  expect(unfinished).toEqual([expect.stringContaining('does not set the property "basedir"')]);
});

test("the paths of a directory step start at the builder's folder, not in the checkout", async () => {
  const { steps } = await importLines(`
f.workdir = 'source'
f.addStep(steps.RemoveDirectory(dir='docs'))
f.addStep(steps.MakeDirectory(dir='build/obj'))
f.addStep(steps.CopyDirectory(src='build/a', dest='b'))
f.addStep(steps.Compile())`);
  expect(steps.map(({ workdir }) => workdir)).toEqual(['.', '.', '.', 'source']);
});

test('what Buildbot does with a code or a property that is left out stays so', async () => {
  const { steps } = await importLines(`
c['schedulers'] = [schedulers.Triggerable(name='next', builderNames=['full'])]
f.addStep(steps.ShellCommand(command='grep FIXME *', decodeRC={1: util.SUCCESS}))
f.addStep(steps.Trigger(schedulerNames=['next'], copy_properties=['optional']))`);
  expect(steps).toMatchObject([
    { decodeRC: { 0: 'failure', 1: 'success' } },
    { setProperties: { optional: '%(optional:-)s' } },
  ]);
});

test.each([
  ["f.addStep(steps.Git(repourl='/srv/kiln.git', workdir='.'))", /^ERROR .*a folder inside the builder's/],
  [
    "f.addStep(steps.Git(repourl='/srv/kiln.git', branch='pages', alwaysUseLatest=True))",
    /^TODO .*own branch comes first/,
  ],
  [
    "f.addStep(steps.Git(repourl='git@example.org:team/kiln.git')); c['services'] = [reporters.GitHubStatusPush('t', context='ci')]",
    /^TODO .*"ci\/BUILDER"/,
  ],
  [
    "f.addStep(steps.Compile()); c['workers'] = [worker.LocalWorker('here', defaultProperties={'kind': 'debug'})]",
    /^TODO .*cannot override/,
  ],
])('what would behave otherwise is listed: %s', async (line, note) => {
  const { unfinished } = await importFile(`${PRELUDE}\n${line}\n`);
  expect(unfinished).toEqual([expect.stringMatching(note)]);
});

test('a subclass is carried over as far as it is data, and its code is listed', async () => {
  const { steps, unfinished } = await importLines(`
from twisted.internet import defer
class Fire(steps.ShellCommand):
    name = 'fire'
    haltOnFailure = True
    def __init__(self, degrees, **rest):
        steps.ShellCommand.__init__(self, command=['fire', degrees], **rest)
        self.addFactoryArguments(degrees=degrees)
class Glaze(Fire):
    @defer.inlineCallbacks
    def createSummary(self, log): pass
f.addStep(Fire(900))
f.addStep(Glaze(1200, name='glaze'))`);
  expect(steps).toEqual([
    { name: 'fire', command: ['fire', '900'], haltOnFailure: true },
    { name: 'glaze', command: ['fire', '1200'], haltOnFailure: true },
  ]);
  expect(unfinished).toEqual([expect.stringMatching(/^TODO 13: The Python code of Glaze \(createSummary\)/)]);
});

test('a step that cannot be carried over fails, and one whose condition is lost is skipped', async () => {
  const { steps, unfinished } = await importLines(`
class Weigh(steps.BuildStep):
    def run(self): pass
f.addStep(Weigh(flunkOnFailure=False))
f.addStep(steps.Compile(command=util.renderer(lambda props: 'make')))
f.addStep(steps.ShellCommand(command='./deploy', doStepIf=lambda step: False))
f.addStep(steps.ShellCommand(command='./tag', doStepIf=util.Property('branch') == 'main'))`);
  expect(steps).toEqual([
    {
      name: 'Weigh',
      command: 'echo Weigh was not imported from Buildbot && exit 1',
      haltOnFailure: true,
      flunkOnFailure: false,
    },
    {
      name: 'Compile',
      command: 'echo Compile was not imported from Buildbot && exit 1',
      haltOnFailure: true,
    },
    { command: './deploy', doStepIf: false },
    { command: './tag', doStepIf: { branch: 'main' } },
  ]);
  expect(unfinished).toEqual([
    expect.stringMatching(/^TODO 4: Weigh is not carried over: it is your own Python code/),
    expect.stringMatching(/^TODO 5: Compile is not carried over: .*command.*Python function/),
    expect.stringMatching(/^TODO 6: doStepIf of ShellCommand .* skipped until/),
  ]);
});

test('a ShellSequence becomes a step for each command', async () => {
  const { steps } = await importLines(`
f.addStep(steps.ShellSequence(workdir='src', commands=[
    util.ShellArg(command='make', logname='make', haltOnFailure=True), util.ShellArg(command='make tidy')]))`);
  expect(steps).toEqual([
    { name: 'make', command: 'make', workdir: 'src', haltOnFailure: true },
    { command: 'make tidy', workdir: 'src', flunkOnFailure: false },
  ]);
});

test('factories keep their source, their options and the steps added to them', async () => {
  const { farm, text } = await importLines(`
gnu = util.GNUAutoconf(steps.Git(repourl='/srv/kiln.git'), configureFlags=['--fast'], test=None)
gnu.addStep(steps.ShellCommand(command='make dist'))
gnu.useProgress = False
f.workdir = 'src'
c['builders'] += [util.BuilderConfig(name=name, workername='here', factory=gnu) for name in ('a', 'b')]`);
  expect(farm.builders.full.steps).toEqual([{ type: 'compile', workdir: 'src' }]);
  expect(farm.builders.b).toEqual({
    workers: ['here'],
    useProgress: false,
    factory: {
      type: 'autoconf',
      checkout: { mode: 'update', repository: 'kiln' },
      configureFlags: ['--fast'],
      test: false,
    },
    steps: [{ command: 'make dist' }],
  });
  expect(text.match(/command: make dist/g)).toHaveLength(1);
});

test('text stays text, whatever it holds', async () => {
  const script = 'set -e\n  # a: [b]\n\n\techo "*x" \u2028\n\n';
  const long = `${'word '.repeat(40)}# not a comment`;
  const { steps, farm } = await importLines(`
f.addStep(steps.ShellCommand(command=${JSON.stringify(script)}, **{'odd\\nworkers: 1': 1}))
f.addStep(steps.ShellCommand(command=${JSON.stringify(long)}, env={'A': 'no', 'B': '007', 'C': ''}))
c['title'] = '- null: {'`);
  expect(steps).toEqual([{ command: script }, { command: long, env: { A: 'no', B: '007', C: '' } }]);
  expect(farm.project.name).toBe('- null: {');
});

test('what farm.yaml refuses stays in it, and is listed as an error at its line in master.cfg', async () => {
  const { unfinished, text } = await importFile(`from buildbot.plugins import *
lock = util.MasterLock('db')
step = steps.Compile(locks=[lock.access('exclusive')])
BuildmasterConfig = {'workers': [worker.LocalWorker('here')], 'builders': [
    util.BuilderConfig(name='a', workername='here', locks=[lock], factory=util.BuildFactory([step]))]}`);
  expect(unfinished).toEqual([expect.stringMatching(/^ERROR 3: builders\.a\.steps\[0\]/)]);
  expect(text).toContain('# ERROR master.cfg:3:');
});

test('10,000 steps are all imported, and translated and checked on the other thread', async () => {
  const sent = vi.spyOn(Worker.prototype, 'postMessage');
  onTestFinished(() => sent.mockRestore());
  const { steps, unfinished } = await importLines(`
f.addSteps([steps.ShellCommand(command=['echo', str(n)]) for n in range(10000)])`);
  expect(unfinished).toEqual([]);
  expect(steps).toEqual(Array.from({ length: 10_000 }, (_, at) => ({ command: ['echo', `${at}`] })));
  expect(sent.mock.calls.map(([{ name }]) => name)).toEqual(['translate', 'readYaml']);
});
