/** Standard initial-value problems. `least` is the size below which a peer's error is taken as absolute. */

function pleiades(_, y) {
  const rates = y.map((__, k) => (k < 14 ? y[k + 14] : 0));
  for (let i = 0; i < 7; i++) {
    for (let j = 0; j < i; j++) {
      const dx = y[j] - y[i];
      const dy = y[7 + j] - y[7 + i];
      const square = dx * dx + dy * dy;
      const pull = 1 / (square * Math.sqrt(square));
      rates[14 + i] += (j + 1) * pull * dx;
      rates[21 + i] += (j + 1) * pull * dy;
      rates[14 + j] -= (i + 1) * pull * dx;
      rates[21 + j] -= (i + 1) * pull * dy;
    }
  }
  return rates;
}

function hires(_, y) {
  const bound = 280 * y[5] * y[7];
  return [
    -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007,
    1.71 * y[0] - 8.75 * y[1],
    -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4],
    8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3],
    -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6],
    -bound + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6],
    bound - 1.81 * y[6],
    -bound + 1.81 * y[6],
  ];
}

export const INITIAL_VALUE_PROBLEMS = {
  Lorenz: {
    rightSide: (_, y) => [10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1], y[0] * y[1] - (8 / 3) * y[2]],
    span: [0, 20],
    initial: [1, 1, 1],
    isStiff: false,
    least: 1,
  },
  Pleiades: {
    rightSide: pleiades,
    span: [0, 3],
    initial: [
      [3, 3, -1, -3, 2, -2, 2],
      [3, -3, 2, 0, 0, -4, 4],
      [0, 0, 0, 0, 0, 1.75, -1.5],
      [0, 0, 0, -1.25, 1, 0, 0],
    ].flat(),
    isStiff: false,
    least: 1,
  },
  Robertson: {
    rightSide: (_, y) => [
      -0.04 * y[0] + 1e4 * y[1] * y[2],
      0.04 * y[0] - 1e4 * y[1] * y[2] - 3e7 * y[1] ** 2,
      3e7 * y[1] ** 2,
    ],
    span: [0, 1e11],
    initial: [1, 0, 0],
    isStiff: true,
    least: 1e-8,
  },
  "Van der Pol": {
    rightSide: (_, y) => [y[1], 1e6 * ((1 - y[0] ** 2) * y[1] - y[0])],
    span: [0, 2],
    initial: [2, 0],
    isStiff: true,
    least: 1,
  },
  HIRES: {
    rightSide: hires,
    span: [0, 321.8122],
    initial: [1, 0, 0, 0, 0, 0, 0, 0.0057],
    isStiff: true,
    least: 1e-4,
  },
  Oregonator: {
    rightSide: (_, y) => [
      77.27 * (y[1] + y[0] * (1 - 8.375e-6 * y[0] - y[1])),
      (y[2] - (1 + y[0]) * y[1]) / 77.27,
      0.161 * (y[0] - y[2]),
    ],
    span: [0, 360],
    initial: [1, 2, 3],
    isStiff: true,
    least: 1,
  },
};
