import { failFast } from '../builds/fail-fast.ts';
import { endReplacedWork } from '../pipelines/supersede.ts';
import type { EngineDeps, Stages } from './stages.ts';

/** Subscribes the stages to the engine's events. The listeners of an event run in the order written here. */
export function subscribe(
  stages: Stages,
  { store, announce, configuration }: EngineDeps,
  isRunning: () => boolean,
): void {
  const { events, refs, verdicts, listing, pushPlanner, schedulers, missingSources } = stages;
  const { queue, unservable, jobGate, reuser, heldLocks, dispatcher, runner, machines } = stages;
  const { problems, problemCloser, bisector, publisher, reporters } = stages;

  // The status is updated first, since the other listeners read it.
  events.on('changesAdded', (changes) => refs.onChanges(changes));
  events.on('buildFinished', (build, result) => verdicts.onBuildFinished(build, result));
  events.on('requestReused', (reuse) => verdicts.onReused(reuse));
  events.on('buildsetFinished', (buildset) => verdicts.onBuildsetFinished(buildset));

  events.on('changesAdded', (changes) => schedulers.onChange(...changes));
  events.on('changesAdded', (changes) => pushPlanner.onChanges(changes));
  events.on('refDeleted', (ref) => problemCloser.onRefDeleted(ref));
  events.on('refDeleted', (ref) => pushPlanner.onRefDeleted(ref));
  for (const event of ['changesAdded', 'pollEnded', 'refDeleted'] as const)
    events.on(event, () => missingSources.wake());
  events.on('pipelineErrors', (commit, errors) => publisher.onPipelineErrors(commit, errors));
  events.on('pushPlanned', (...push) => endReplacedWork({ store, queue, runner }, ...push));
  events.on('matrixComputed', (...matrix) => pushPlanner.onMatrixComputed(...matrix));
  events.on('buildersRemoved', () => problemCloser.onBuildersChanged());
  events.on('buildersListed', () => {
    reporters.configure();
    schedulers.configure(listing.configuration());
    announce({ type: 'farm' });
  });

  events.on('buildsetSubmitted', (buildset, builders) => runner.supersede(buildset, builders));
  events.on('buildsetSubmitted', ({ id }) => unservable.reviewBuildset(id));
  events.on('buildsetFinished', (buildset) => {
    runner.children.onFinished(buildset.id);
    schedulers.onBuildsetFinished(buildset);
    problems.onBuildsetFinished(buildset);
    bisector.onBuildsetFinished(buildset);
  });

  events.on('requestUnservable', (...marked) => publisher.onUnservable(...marked));
  events.on('buildStarted', (build) => publisher.onStarted(build));
  events.on('buildCheckedOut', (build) => publisher.onCheckedOut(build));
  events.on('buildFinished', (build, result) => {
    problems.onBuildFinished(build);
    problemCloser.onBuildFinished(build);
    queue.settle(build, result);
    failFast({ store, farm: configuration().farm, queue, runner }, build, result);
    publisher.onFinished(build.id);
  });
  events.on('requestReused', (reuse) => publisher.onReused(reuse));
  events.on('buildStarted', (build) => reuser.recorder.onStarted(build));
  events.on('buildCheckedOut', (build) => reuser.recorder.onProgress(build));
  events.on('buildFinished', (build, result) => reuser.onBuildFinished(build, result));
  events.on('culpritFound', (found) => publisher.onCulprit(found));

  events.on('connectionChanged', (machine) => machines.changes.onMachineChanged(machine));
  events.on('fleetChanged', (worker) => machines.changes.onWorkerChanged(worker));
  events.on('requestUnservable', (request, builder) => jobGate.onUnservable(request, builder));
  events.on('queueChanged', () => jobGate.wake());
  events.on('labelsChanged', () => unservable.reviewAll());
  events.on('machineCleared', (machine) => heldLocks.confirm(({ worker }) => worker === machine));
  events.on('machineLost', (machine, reason) => runner.giveUp(machine, reason));
  events.on('workerMissing', (worker, error) => publisher.onMissing(worker, error));
  events.on('pausesChanged', () => {
    if (isRunning()) machines.connect();
  });

  // Each of these may let a request or a step go ahead.
  const wake = (): void => dispatcher.wake();
  events.on('queueChanged', wake);
  events.on('lockRequestsChanged', wake);
  events.on('vacanciesChanged', wake);
  events.on('lockReleased', wake);
  events.on('pausesChanged', wake);
  events.on('availabilityChanged', wake);
}
