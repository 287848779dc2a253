import { expect, test } from 'vitest';
import { builtIns } from '../../built-ins.ts';
import { valueOf } from '../../config/editing/edit.ts';
import { describeSections } from '../../config/editing/sections.ts';
import { farmOf } from '../../config/load.fixture.ts';
import { importLines } from './import.fixture.ts';
import { mergeFarmsTask } from './merge-farms.ts';

const LINES = `
f.addStep(steps.Git(repourl='https://example.org/kiln.git'))
f.addStep(steps.ShellCommand(command='./deploy', doStepIf=lambda step: False))
c['builders'].append(util.BuilderConfig(name='glaze', workernames=['here'], factory=f))
c['schedulers'] = [schedulers.Periodic(name='often', builderNames=['full'], periodicBuildTimer=60)]
c['properties'] = {'heat': 'high'}
c['title'] = 'Kiln'`;

const FARM = `# mine
strict: true
project: { name: Widget }
repositories:
    widget: { type: git, url: widget }
workers: { there: { type: local } }
builders:
    # The only one.
    full:
        workers: there
        steps: [{ type: checkout }]
`;

const merge = (farm: string, imported: string) =>
  mergeFarmsTask.run(farm, imported, describeSections(builtIns));

test("an import joins a farm, and neither's builders change what they do", async () => {
  const { text, remarks } = await merge(FARM, (await importLines(LINES)).text);
  const { builders, project } = await farmOf(text);
  expect([...builders.keys()]).toEqual(['full', 'full-imported', 'glaze']);
  expect(project.name).toBe('Widget');
  const imported = { strict: false, properties: { heat: 'high' }, steps: [{ repository: 'kiln' }, {}] };
  expect(valueOf(text)).toMatchObject({
    builders: { full: { steps: [{ repository: 'widget' }] }, 'full-imported': imported, glaze: imported },
    schedulers: { often: { builders: ['full-imported'] } },
  });
  expect(text).toMatch(/^# mine\n.*# The only one\..*# TODO master\.cfg:3: doStepIf/s);
  expect(remarks).toEqual([
    'The farm keeps its own settings, so these are left out: project.',
    'The farm already has a builder "full", so the imported one is called "full-imported".',
  ]);
});

test.each(['builders:\n  # none yet\n', 'builders: {} # none yet\n', '# none yet\n'])(
  'the notes of an import are kept in %j',
  async (farm) => {
    const { text } = await merge(farm, (await importLines(LINES)).text);
    expect(text).toContain('# none yet');
    expect(text).toContain('# TODO master.cfg:3: doStepIf');
    expect((await farmOf(text)).builders.size).toBe(2);
  },
);

test('an entry that the farm has already is not added again', async () => {
  const { text: imported } = await importLines(LINES);
  const once = await merge('workers:\n  there: { type: local }\n', imported);
  expect(valueOf((await merge(once.text, imported)).text)).toEqual(valueOf(once.text));
});
