import { MissingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import type { Provenance } from '../model/source/working-copy.ts';
import type { Repository } from '../sdk/repository.ts';

export interface Base {
  readonly repository: string;
  readonly branch: string | null;
  readonly base: string;
}

interface Candidate {
  readonly name: string;
  readonly type: string | undefined;
  readonly repository: Repository;
}

/** The newest of a working folder's revisions that one of these repositories has too. */
export async function findBase(provenance: Provenance, candidates: readonly Candidate[]): Promise<Base> {
  const { system, location, history } = provenance;
  const alike = candidates
    .filter(({ type }) => type === system)
    .map((each) => ({ ...each, origin: location ? each.repository.originOf?.(location) : undefined }));
  const sure = alike.filter(({ origin }) => origin?.isSure);
  const asked = await Promise.all(
    (sure.length > 0 ? sure : alike).map(async ({ name, repository, origin }) => {
      const branch = provenance.branch ?? origin?.branch ?? null;
      return {
        name,
        branch,
        isGuess: origin?.isSure === false,
        known: await repository.knownRevisions(history, branch),
      };
    }),
  );

  for (const base of history) {
    const holders = asked.filter(({ known }) => known.has(base));
    const [first] = holders;
    if (!first) continue;
    // A guess is accepted only if one repository has the revision, since every Subversion repository has a revision
    // 5, say.
    if (!first.isGuess || holders.length === 1) return { repository: first.name, branch: first.branch, base };
    const names = holders.map(({ name }) => name).join(' or ');
    throw new UserError(
      'invalid',
      `This folder, from ${location ?? ''}, could be of ${names}. Name one, with "headrace try --repository".`,
    );
  }
  const where =
    asked.length > 0
      ? `None of its commits is in ${asked.map(({ name }) => name).join(', ')}`
      : `The farm has no repository of the type ${system}`;
  throw new MissingEntry(`This is no clone of a repository that the farm builds. ${where}.`, '', 'invalid');
}
