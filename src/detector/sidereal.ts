// Greenwich mean sidereal time, the angle through which the Earth has turned, from GPS time. UT1 is taken as UTC.

/** The GPS times of the leap seconds since 1980. The last was at the end of 2016. */
const LEAP_SECONDS = [
  46828800, 78364801, 109900802, 173059203, 252028804, 315187205, 346723206, 393984007, 425520008, 457056009, 504489610,
  551750411, 599184012, 820108813, 914803214, 1025136015, 1119744016, 1167264017,
];

/** The seconds from the GPS epoch to noon UTC on 1 January 2000, leap seconds aside. */
const J2000_SECONDS = 630763200;
const JULIAN_CENTURY_SECONDS = 36525 * 86400;

/** Greenwich mean sidereal time in radians, not wrapped. UT1 is taken as UTC, as LAL takes it. */
export function siderealTime(gps: number): number {
  const t = (gps - LEAP_SECONDS.filter((leap) => leap <= gps).length - J2000_SECONDS) / JULIAN_CENTURY_SECONDS;
  return ((67310.54841 + t * (3164400184.812866 + t * (0.093104 - 6.2e-6 * t))) * Math.PI) / 43200;
}
