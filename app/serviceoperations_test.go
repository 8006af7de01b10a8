package app_test

import (
	"time"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/schema/permission"
)

func init() {
	inThreeMonths := time.Now().AddDate(0, 3, 0).Format(time.DateOnly)
	ispOperations["setPaidThrough"] = forSubscriber(household, V{"idempotencyKey": "paid", "paidThrough": inThreeMonths}, permission.BillingManage)
	ispOperations["appointManager"] = byISP(func(s *Server) V {
		// The sample's plan has no room for another user, so it is someone who is a member already.
		return V{"pointOfSaleID": north(s), "email": sample.Email("isp")}
	}, permission.PeopleManage)
}
