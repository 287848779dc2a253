import type { ReactNode } from 'react';
import type { ProjectView } from '../../main/model/views/results/project-status.ts';
import { ErrorText } from '../ui/text.tsx';

/** Why the default branch was not built, if its pipeline has errors. */
export function PipelineError({ project: { pipelineError } }: { project: ProjectView }): ReactNode {
  if (!pipelineError) return null;
  const { file, line, column, message } = pipelineError;
  return <ErrorText>{`${file}:${line}:${column}: ${message}`}</ErrorText>;
}
