package app_test

import (
	"maps"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

func init() {
	maps.Copy(billingOperations, map[string]arrangement{
		"invoicingSetup":  fixed(call{by: "technician"}),
		"firstSteps":      fixed(call{by: "vendor", needs: []viewer.Permission{permission.TenantManage}}),
		"accountsToCheck": fixed(call{by: "vendor", needs: readBills}),
		"moveAccountToCurrency": bySeller(func(s *Server) V {
			return V{"accountID": customerAccount(s).ID, "currency": "USD"}
		}, permission.BillingManage),
	})
}
