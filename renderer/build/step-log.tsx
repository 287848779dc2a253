import { type ReactNode, useState } from 'react';
import type { BuildDetail, StepView } from '../../main/model/views/build.ts';
import type { LogView } from '../../main/model/views/log.ts';
import { apiUrl } from '../api/http.ts';
import { buildParams } from '../api/paths.ts';
import { oneLine } from '../log/lines.ts';
import { LogViewer } from '../log/log-viewer.tsx';
import { MAIN_LOG, placePath, usePlace } from './place.ts';
import { useFirstError } from './queries.ts';

export function StepLog({
  build,
  step,
  log,
}: {
  build: BuildDetail;
  step: StepView;
  log: LogView;
}): ReactNode {
  const params = { ...buildParams(build), step: step.name, log: log.name };
  const { lines } = usePlace();
  const firstError = useFirstError(build, step);
  // Once the user has marked lines, clearing the mark must not mark the first error again.
  const [hasMarked, setHasMarked] = useState(false);
  if (lines && !hasMarked) setHasMarked(true);
  const opensAtError = !hasMarked && log.name === MAIN_LOG && firstError !== undefined;

  if (log.kind === 'html') {
    return (
      <iframe
        // Reloads the frame when the report grows.
        key={log.bytes}
        title={`Report ${log.name}`}
        sandbox=""
        src={apiUrl('GET /builders/:name/builds/:number/steps/:step/logs/:log/html', { params })}
        className="min-h-0 w-full flex-1 bg-white scheme-light"
      />
    );
  }
  return (
    <LogViewer
      params={params}
      log={log}
      label={`Output of ${step.name}`}
      file={`${build.builder}-${build.number}-${step.name}-${log.name}.txt`}
      // The main log begins with a listing of the environment, which nobody opens it for.
      startAtEnd={log.name === MAIN_LOG || step.result !== 'success'}
      marked={opensAtError ? oneLine(firstError + 1) : lines}
      linkTo={(marked) => placePath(build, { step: step.name, log: log.name, lines: marked })}
    />
  );
}
