// The entry of the worker thread that runs background tasks.
import { translateTask } from './buildbot/translate-task.ts';
import * as editing from './config/editing/tasks.ts';
import { locateTask, readYamlTask } from './config/yaml-tasks.ts';
import { serveTasks } from './model/background-task.ts';

serveTasks([readYamlTask, locateTask, translateTask, ...Object.values(editing)]);
