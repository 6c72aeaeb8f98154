package i18n

import "github.com/shopspring/decimal"

// Rate writes a price to the cent, or with as many more decimals as it has.
func (p Printer) Rate(rate decimal.Decimal) string {
	if rate.Equal(rate.Round(2)) {
		return p.Money(rate, "")
	}
	return p.Decimal(rate)
}
