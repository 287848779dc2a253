import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { BuildDetail, StepView } from '../../main/model/views/builds/build.ts';
import type { LogView } from '../../main/model/views/builds/log.ts';
import { apiUrl } from '../api/http.ts';
import { buildParams } from '../api/paths.ts';
import { useKeptState } from '../history/use-kept-state.ts';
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
  const [, navigate] = useLocation();
  const place = usePlace();
  const { lines } = place;
  const firstError = useFirstError(build, step);
  // Once the user has marked lines or read the running step, its first error must not move the view.
  const [hasOwnPlace, setHasOwnPlace] = useKeptState(`own place in ${step.name}/${log.name}`, false);
  if (lines && !hasOwnPlace) setHasOwnPlace(true);
  const opensAtError = !hasOwnPlace && log.name === MAIN_LOG && firstError !== undefined;

  /** Puts this step into the URL. Otherwise the page would move on to the build's next step while the user reads. */
  function stayHere(): void {
    if (step.result === null) setHasOwnPlace(true);
    if (place.step !== step.name)
      navigate(placePath(build, { ...place, step: step.name }), { replace: true });
  }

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
      // The main log opens at its end, since it begins with a long listing of the environment.
      startAtEnd={log.name === MAIN_LOG || step.result !== 'success'}
      marked={opensAtError ? oneLine(firstError + 1) : lines}
      onRead={build.result === null ? stayHere : undefined}
      linkTo={(marked) => placePath(build, { step: step.name, log: log.name, lines: marked })}
    />
  );
}
