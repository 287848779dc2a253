/** With one decimal. Only the whole is shown as 100%. */
export function percentInWords(percent: number): string {
  return `${Number((percent < 100 ? Math.min(percent, 99.9) : percent).toFixed(1))}%`;
}
