import { dirname, isAbsolute } from 'node:path';
import { stepsMadeBy } from '../config/editing/expand-factory.ts';
import { BadName, previewOf } from '../config/editing/preview.ts';
import { describeSections } from '../config/editing/sections.ts';
import { addEntryTask, nameRepositoryTask } from '../config/editing/tasks.ts';
import type { LiveConfig } from '../config/live-config.ts';
import { entryName } from '../config/schema/entry-name.ts';
import type { Farm } from '../model/farm.ts';
import type { Rename } from '../model/rename.ts';
import type { EditPreview } from '../model/views/config.ts';
import type { NewProject, ProjectProposal } from '../model/views/project.ts';
import type { Renamer } from '../queue/renamer.ts';
import type { Names } from '../store/names.ts';
import { type Entry, repositoryAt, inspectRepository } from '../vcs/inspect.ts';
import { recognise } from './recognise.ts';

const BARE_START = {
  label: 'Own commands',
  evidence: null,
  // Whatever the user types may well deploy.
  bisect: false,
  steps: [{ type: 'checkout' }, { name: 'build' }],
};

/** Recognises a repository's kind of project, and adds a builder that follows its commits. */
export class Projects {
  constructor(
    private readonly config: Pick<LiveConfig, 'file' | 'current' | 'text' | 'check' | 'edit'>,
    private readonly names: Names,
    private readonly renamer: Pick<Renamer, 'transfer'>,
  ) {}

  propose(location: string, signal: AbortSignal): Promise<ProjectProposal> {
    return inspectRepository(location, { home: dirname(this.config.file), signal }, async (files) => {
      const { farm, catalog } = this.config.current;
      const recipes = (await recognise(files)).map(({ factory, ...kind }) => ({
        ...kind,
        bisect: files.canBisect,
        steps: stepsMadeBy(catalog, factory),
      }));
      const { url, branch } = files;
      return {
        name: freeName(files.name, (each) => isTaken(each, farm)),
        url,
        branch,
        recipes: [...recipes, BARE_START],
      };
    });
  }

  async preview(project: NewProject): Promise<EditPreview> {
    const repository = await repositoryAt(project.url);
    const preview = await previewOf(this.config, async (text) => ({
      text: await this.withProject(text, project, repository),
      alsoChanges: [],
    }));
    return { ...preview, oldHistoryName: this.oldHistoryName(project.name) };
  }

  async add(project: NewProject): Promise<void> {
    const repository = await repositoryAt(project.url);
    return this.config.edit(async (text) => ({
      text: await this.withProject(text, project, repository),
      note: `Added the project ${project.name}`,
      around: (commit) => this.renamer.transfer(this.renamesFor(project), commit),
    }));
  }

  /** A free name for the history that a deleted project has left under this one. Undefined if there is none. */
  private oldHistoryName(name: string): string | undefined {
    const { farm } = this.config.current;
    if (name === '' || isTaken(name, farm) || !this.hasHistory(name)) return undefined;
    return freeName(`${name}-old`, (each) => isTaken(each, farm) || this.hasHistory(each));
  }

  private hasHistory(name: string): boolean {
    return this.names.hasVerdicts(name) || this.names.buildersOfProject(name).length > 0;
  }

  private renamesFor({ name: from, history }: NewProject): Rename[] {
    const to = history === 'new' ? this.oldHistoryName(from) : undefined;
    if (to === undefined) return [];
    const builders = this.names.buildersOfProject(from);
    return [
      ...['repository', 'scheduler'].map((kind) => ({ kind, from, to })),
      ...builders.map((builder) => ({ kind: 'builder', from: builder, to: to + builder.slice(from.length) })),
    ];
  }

  private async withProject(
    original: string,
    { name, steps, bisect, history }: NewProject,
    repository: Entry,
  ): Promise<string> {
    const { farm, catalog } = this.config.current;
    BadName.check(name, 'project', isTaken(name, farm));
    if (history === undefined && this.oldHistoryName(name) !== undefined) {
      throw new BadName(
        'conflict',
        `A deleted project was called "${name}", and its builds are still kept. Choose another name, or set the history to "continue" or "new".`,
      );
    }
    const local = [...farm.workers.values()].find(({ type }) => type === 'local')?.name;
    const worker = local ?? 'this-machine';
    const sourced = steps.map((step) =>
      step.type === 'checkout' ? { type: step.type, repository: name, ...step } : step,
    );
    // Polling a local folder is cheap.
    const polling = isAbsolute(repository.url ?? '') ? { pollInterval: '5s' } : {};
    const entries = [
      ...(local ? [] : ([['workers', worker, { type: 'local' }]] as const)),
      ['repositories', name, { ...repository, ...polling }],
      [
        'builders',
        name,
        {
          workers: [worker],
          ...(!farm.strict && { strict: true }),
          ...(bisect && { bisect }),
          steps: sourced,
        },
      ],
      ['schedulers', name, { type: 'change', repository: name, builders: [name] }],
    ] as const;
    let text = await nameRepositoryTask.run(original, describeSections(catalog));
    for (const [section, key, value] of entries) text = await addEntryTask.run(text, section, key, value);
    return text;
  }
}

function isTaken(name: string, { builders, changeSources, repositories, schedulers }: Farm): boolean {
  const isMatrix = [...builders.values()].some(({ group }) => group === name);
  return isMatrix || [builders, changeSources, repositories, schedulers].some((entries) => entries.has(name));
}

function freeName(wanted: string, isUsed: (name: string) => boolean): string {
  const cleaned = wanted.replace(/[^\p{L}\p{N}_.+-]+/gu, '-').replace(/^[.+-]+|[.-]+$/g, '');
  const base = entryName.safeParse(cleaned).success ? cleaned : 'project';
  let name = base;
  for (let repeat = 2; isUsed(name); repeat++) name = `${base}-${repeat}`;
  return name;
}
