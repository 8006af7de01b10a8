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
		return V{"pointOfSaleID": north(s), "email": sample.Email("second-manager")}
	}, permission.PeopleManage)
}
