// Prometheus's text format, a line at a time, so that a scrape of thousands of builders can be streamed.

export const CONTENT_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

type Labels = Record<string, string>;

export function heading(name: string, type: 'counter' | 'gauge' | 'histogram', help: string): string {
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
}

export function sample(name: string, labels: Labels, value: number): string {
  const pairs = Object.entries(labels).map(
    ([label, text]) => `${label}="${text.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n')}"`,
  );
  return `${name}${pairs.length > 0 ? `{${pairs.join()}}` : ''} ${value}\n`;
}

export class Histogram {
  private readonly buckets: { bound: number; count: number }[];
  private sum = 0;
  private count = 0;

  constructor(bounds: readonly number[]) {
    this.buckets = bounds.map((bound) => ({ bound, count: 0 }));
  }

  observe(value: number): void {
    for (const bucket of this.buckets) if (value <= bucket.bound) bucket.count += 1;
    this.sum += value;
    this.count += 1;
  }

  samples(name: string, labels: Labels): string {
    return [
      ...this.buckets.map(({ bound, count }) =>
        sample(`${name}_bucket`, { le: String(bound), ...labels }, count),
      ),
      sample(`${name}_bucket`, { le: '+Inf', ...labels }, this.count),
      sample(`${name}_sum`, labels, this.sum),
      sample(`${name}_count`, labels, this.count),
    ].join('');
  }
}
