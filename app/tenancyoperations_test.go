package app_test

import (
	"maps"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

func init() { maps.Copy(operations, tenancyOperations) }

var newAddress = With(ownPassword, "newEmail", sample.Email("moved"))

// recoveryCode has the circle's admin turn TOTP on.
func recoveryCode(s *Server) string {
	return s.As("circle").Mutate("enableTOTP", totpInput(s)).OK().Get("0").Str
}

// withTOTP gives someone TOTP without a secret, which is all that a reset looks at.
func withTOTP(s *Server, mailbox string) {
	s.As(mailbox)
	s.Exec("UPDATE users SET totp_enabled = true WHERE email = $1", sample.Email(mailbox))
}

func receivedOffer(s *Server) V {
	s.As("circle").Create("inviteVendor", V{"email": sample.Email("crew"), "kind": "BACKUP", "terms": Rupees("1")})
	return V{"termsVersion": s.As("crew").Ask("receivedVendorInvitations", nil, "termsVersion").OK().Get("0.termsVersion").Str}
}

var tenancyOperations = map[string]arrangement{
	"replaceRecoveryCodes": func(s *Server) call { return input("circle", With(ownPassword, "code", recoveryCode(s))) },
	"resetMemberTOTP": func(s *Server) call {
		withTOTP(s, "manager")
		return input("circle", because(manager(s)), permission.PeopleManage)
	},
	"resetTOTPAsOperator": func(s *Server) call {
		withTOTP(s, "rigger")
		return input("operator", because(With(tenantOf(s, "rigger"), "email", sample.Email("rigger"))), permission.PlatformManage)
	},
	"changeEmail": fixed(input("technician", newAddress)),
	"confirmEmailChange": func(s *Server) call {
		s.As("technician").Mutate("changeEmail", newAddress).OK()
		return input("", V{"token": s.MailedToken("moved")})
	},
	"updateMemberPermissions": func(s *Server) call {
		return input("circle", With(manager(s), "extras", []string{"terms.read"}), managePeople...)
	},
	"receivedVendorInvitations":       fixed(call{by: "crew", needs: []viewer.Permission{permission.RelationshipsManage}}),
	"acceptReceivedVendorInvitation":  func(s *Server) call { return input("crew", receivedOffer(s), permission.RelationshipsManage) },
	"declineReceivedVendorInvitation": func(s *Server) call { return input("crew", receivedOffer(s), permission.RelationshipsManage) },
}
