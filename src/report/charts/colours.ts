/** Each kind of run also has its own symbol, for readers who are colour-blind or print in grey. */
export const COLOURS = {
  ink: '#1c2530',
  faint: '#586473',
  feasible: '#1f6fb2',
  infeasible: '#c4571a',
  other: '#7b8694',
  best: '#ffc928',
  limit: '#b3261e',
  beyondLimit: '#fbe9e5',
  band: '#c9def1',
  likely: '#3f9b62',
  ruledOut: '#d5d9de',
} as const;

/** From the worst to the best. */
export const OBJECTIVE_SHADES = [
  '#fbfbe3',
  '#eff7cf',
  '#dcf0c4',
  '#c2e6c2',
  '#a4dac5',
  '#86cbca',
  '#70b9d0',
  '#66a4d2',
  '#668dcc',
];

export const CHANCE_STEPS = [0.05, 0.25, 0.5, 0.75, 0.95];
export const CHANCE_SHADES = ['#f3cdbd', '#f9e2d6', '#fcf3ec', '#e3f1e2', '#b9dfbd', '#86c596'];
