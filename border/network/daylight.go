package network

import (
	"math"
	"time"
)

// Sun returns sunrise and sunset at the check's position on the day that t falls on in a zone. It
// follows the sunrise equation, which is good to about two minutes at these latitudes.
func (c *Check) Sun(t time.Time, zone *time.Location) (rise, set time.Time) {
	const radians, day = math.Pi / 180, float64(24 * time.Hour)
	epoch := time.Date(2000, 1, 1, 12, 0, 0, 0, time.UTC)
	y, m, d := t.In(zone).Date()
	days := float64(time.Date(y, m, d, 12, 0, 0, 0, time.UTC).Sub(epoch))/day - c.Longitude/360
	anomaly := (357.5291 + 0.98560028*days) * radians
	ecliptic := anomaly + (1.9148*math.Sin(anomaly)+0.02*math.Sin(2*anomaly)+282.9372)*radians
	noon := days + 0.0053*math.Sin(anomaly) - 0.0069*math.Sin(2*ecliptic)
	declination, latitude := math.Asin(math.Sin(ecliptic)*math.Sin(23.4397*radians)), c.Latitude*radians
	cosine := (math.Sin(-0.833*radians) - math.Sin(latitude)*math.Sin(declination)) /
		(math.Cos(latitude) * math.Cos(declination))
	half := math.Acos(max(-1, min(1, cosine))) / (2 * math.Pi)
	at := func(days float64) time.Time { return epoch.Add(time.Duration(days * day)).Round(time.Minute) }
	return at(noon - half), at(noon + half)
}
