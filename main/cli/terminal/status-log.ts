import { buildLabel } from '../../model/build-label.ts';
import type { FarmEvent } from '../../model/events.ts';
import type { BuildView, StepView } from '../../model/views/builds/build.ts';
import type { BuildReference } from '../../model/views/fields.ts';
import { badge, elapsed, plain } from './output.ts';

function joined(...parts: (string | false | null)[]): string {
  return parts.filter(Boolean).join('  ');
}

function buildLine(build: BuildView): string {
  const { result, worker, reason, text } = build;
  if (result === null) return joined(buildLabel(build), `started on ${worker}`, plain(reason));
  return joined(buildLabel(build), `${badge(result)} in ${elapsed(build)}`, plain(text));
}

function stepLine(build: BuildReference, step: StepView): string {
  const { name, state, result, text } = step;
  const what = result === null ? (state === 'waiting' ? 'waits' : 'started') : badge(result);
  return joined(`${buildLabel(build)} ${plain(name)}`, what, state !== 'running' && plain(text));
}

/** Puts events into words. An event that repeats what is known, as most do, gives no line. */
export class StatusLog {
  private readonly states = new Map<string, string>();
  private readonly steps = new Map<string, Map<string, StepView['state']>>();

  lineFor(event: FarmEvent): string | undefined {
    switch (event.type) {
      case 'build':
        if (event.build.result !== null) this.steps.delete(buildLabel(event.build));
        return buildLine(event.build);
      case 'step':
        return this.isNewStep(event.build, event.step) ? stepLine(event.build, event.step) : undefined;
      case 'change': {
        const { id, who, branch, comments } = event.change;
        const subject = comments.trim().split('\n', 1).join();
        return joined(`change ${id}`, plain(`by ${who}${branch ? ` on ${branch}` : ''}`), plain(subject));
      }
      case 'builder': {
        const { name, state, running } = event.builder;
        const lines = [
          this.ifChanged(`builder ${name}`, state),
          ...running.map((build) => build.stopping && this.ifChanged(buildLabel(build), 'stopping')),
        ];
        return lines.filter(Boolean).join('; ') || undefined;
      }
      case 'worker':
        return this.ifChanged(`worker ${event.worker.name}`, event.worker.state, event.worker.error);
      case 'missing':
        return joined(`worker ${event.worker.name}`, 'is missing');
      case 'repository': {
        const { name, error } = event.repository;
        return this.ifChanged(`repository ${name}`, error ? 'unreadable' : 'readable', error);
      }
      case 'farm': {
        const { paused, configLoadedAt, configErrors } = event.farm;
        const isReloaded = this.isNew('loaded', configLoadedAt ?? '');
        const errors = configErrors.map(({ line, message }) => `line ${line}: ${message}`).join('; ');
        const lines = [
          isReloaded && joined('farm.yaml', 'is applied'),
          this.isNew('errors', errors) && errors && joined('farm.yaml', 'has errors', plain(errors)),
          this.ifChanged('the farm', paused ? 'paused' : 'running'),
        ];
        return lines.filter(Boolean).join('; ') || undefined;
      }
      default:
        return undefined;
    }
  }

  private ifChanged(subject: string, state: string, why: string | null = null): string | undefined {
    return this.isNew(subject, state) ? joined(subject, `is ${state}`, why && plain(why)) : undefined;
  }

  private isNew(subject: string, state: string): boolean {
    const before = this.states.get(subject);
    this.states.set(subject, state);
    return before !== state;
  }

  private isNewStep(build: BuildReference, { name, state }: StepView): boolean {
    const known = this.steps.get(buildLabel(build)) ?? new Map<string, StepView['state']>();
    const before = known.get(name) ?? 'pending';
    this.steps.set(buildLabel(build), known.set(name, state));
    return before !== state;
  }
}
