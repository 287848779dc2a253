// This is the module that plugins import as "headrace/plugin". What it exports is public.
import type { Catalog } from './catalog.ts';

export { z } from 'zod';
export type { PendingRequest } from '../model/buildset.ts';
export { defineChangeSource } from './change-source.ts';
export type { CommitMail, ReportedChange } from './change-source.ts';
export type { Change } from '../model/source/change.ts';
export { defineFactory } from './factory.ts';
export type { Diagnostic, TestResult } from '../model/findings.ts';
export {
  defineOnDemandWorker,
  type Instance,
  type Launch,
  type ListedInstance,
  type ProviderContext,
} from './on-demand.ts';
export {
  command,
  confidential,
  duration,
  environment,
  flag,
  integer,
  list,
  template,
  text,
} from '../model/options.ts';
export { type FinishedBuild, headlineOf, linkOf, type Report, type ReportOf } from './report.ts';
export { type BuildLog, Deferral, defineReporter, Rejection } from './reporter.ts';
export type { Result } from '../model/result.ts';
export { defineScheduler, type Scheduler } from './scheduler.ts';
export { type Command, defineStep, type Line, type Step, type StepOutcome } from './step.ts';
export { type Channel, defineWorker, type Link } from './transport.ts';

export type Plugin = Partial<
  Pick<
    Catalog,
    'steps' | 'factories' | 'schedulers' | 'changeSources' | 'reporters' | 'workers' | 'functions'
  >
>;

export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}
