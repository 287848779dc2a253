// The entry of the worker thread that runs background tasks.
import { mergeFarmsTask } from './buildbot/importer/merge-farms.ts';
import { translateTask } from './buildbot/importer/translate-task.ts';
import { serveTasks } from './concurrency/background-task.ts';
import * as editing from './config/editing/tasks.ts';
import { locateTask, readYamlTask } from './config/yaml/yaml-tasks.ts';
import { parseActionTask } from './workflows/parse/action-task.ts';
import { parseWorkflowTask } from './workflows/parse/parse-task.ts';

serveTasks([
  parseActionTask,
  parseWorkflowTask,
  readYamlTask,
  locateTask,
  translateTask,
  mergeFarmsTask,
  ...Object.values(editing),
]);
