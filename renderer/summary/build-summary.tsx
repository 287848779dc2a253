import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useLayoutEffect, useRef } from 'react';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { apiUrl, readText } from '../api/http.ts';
import { buildParams } from '../api/paths.ts';
import { placePath } from '../build/place.ts';
import { logKey } from '../log/queries.ts';
import { TextLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import './markdown.css';
import { renderMarkdown } from './markdown.ts';
import { summariesOf } from './summaries.ts';

/** The limit on all of a build's summaries together, since rendering them blocks the page. */
const MAX_SHOWN_BYTES = 2 * 1024 * 1024;

export default function BuildSummary({ build }: { build: BuildDetail }): ReactNode {
  return summariesOf(build).map(({ step, log }, index, all) => {
    const bytes = all.slice(0, index + 1).reduce((sum, each) => sum + each.log.bytes, 0);
    return (
      <section key={step} aria-label={`Summary of ${step}`} className="border-b px-5 py-4">
        <div className="mb-2 text-sm">
          <TextLink href={placePath(build, { step })}>{step}</TextLink>
        </div>
        {bytes <= MAX_SHOWN_BYTES ? (
          <StepSummary build={build} step={step} log={log.name} />
        ) : (
          <p className="text-muted">
            Only 2 MiB of summaries are shown here.{' '}
            <TextLink href={placePath(build, { step, log: log.name })}>Read this one as text</TextLink>.
          </p>
        )}
      </section>
    );
  });
}

function StepSummary({ build, step, log }: { build: BuildDetail; step: string; log: string }): ReactNode {
  const params = { ...buildParams(build), step, log };
  const query = useQuery({
    queryKey: [...logKey(params), 'text'],
    queryFn: ({ signal }) =>
      readText(apiUrl('GET /builders/:name/builds/:number/steps/:step/logs/:log/text', { params }), signal),
  });
  return <Loaded query={query}>{(text) => <Markdown text={text} />}</Loaded>;
}

function Markdown({ text }: { text: string }): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => element.current?.replaceChildren(renderMarkdown(text)), [text]);
  return <div ref={element} className="markdown max-w-5xl overflow-x-auto" />;
}
