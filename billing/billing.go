// Package billing accounts for the locomotives that one railway lends the other: jobs, vouchers,
// tariffs and the monthly statement.
package billing

import "kordon/border/record"

// Commands lists the locomotive and settlement commands.
func Commands() []record.Command { return nil }

// Resources lists the tables that the API serves.
func Resources() []record.Resource { return nil }
