/** A position further ahead than this cannot be explained by a wrong time zone. */
const MAX_AHEAD_SECONDS = 2 * 86_400;

/**
 * From when a source that is polled by time is asked, in seconds. Undefined if it must start afresh: it has no
 * position, or one that was taken while the clock was far ahead, after which nothing would ever be found.
 */
export function startOfPoll(position: { since: number } | null | undefined, now: number): number | undefined {
  return position && position.since <= now + MAX_AHEAD_SECONDS ? position.since : undefined;
}
