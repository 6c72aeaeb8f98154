package templates

import "kordon/templates/paper"

// Trip is the driver's page.
type Trip struct {
	Handbook Handbook
	Run      *paper.Trip // Nil if he has never had an order.
	Cab      Cab
	Unread   bool   // An order waits for his acknowledgement, and so comes before the buttons.
	Runs     []Link // Set if he holds orders for several open runs.
}
