package app_test

import (
	"time"

	"github.com/pquerna/otp/totp"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

var (
	managePeople  = []viewer.Permission{permission.PeopleManage, permission.PeopleSupervise}
	work          = []viewer.Permission{permission.TasksManage, permission.TasksPerform}
	newSite       = V{"code": "N", "name": "New", "latitude": 1, "longitude": 1}
	ownPassword   = V{"password": Password}
	newVendor     = V{"kind": "VENDOR", "name": "New"}
	applicantList = "tenants(where: {status: PENDING_APPROVAL})"
)

// No job runs in these tests, so nothing is posted to it.
var newEndpoint = V{"url": "https://hooks.invalid/", "events": []string{"TASK_CREATED"}}

func endpoint(s *Server) string {
	return s.As("circle").Mutate("createWebhookEndpoint", newEndpoint, "endpoint { id }").OK().Get("endpoint.id").Str
}

func manager(s *Server) V { return V{"memberID": s.As("manager").Viewer().MemberID} }

func link(s *Server) V { return V{"relationshipID": s.As("circle").RelationshipWith(s.As("vendor"))} }

func tenantOf(s *Server, mailbox string) V { return V{"tenantID": s.As(mailbox).ID()} }

func because(fields V) V { return With(fields, "reason", "A reason") }

// mailedOffer has the circle invite a vendor by mail.
func mailedOffer(s *Server) V {
	s.As("circle").Create("inviteVendor", V{"email": sample.Email("backup2"), "kind": "BACKUP", "terms": Rupees("1")})
	return V{"token": s.MailedToken("backup2")}
}

func proposal(s *Server) V {
	return V{"termsID": s.As("vendor").Create("proposeTerms", With(link(s), "terms", Rupees("1")))}
}

func registration(s *Server) V {
	s.Anonymous().Mutate("register", V{"tenant": newVendor, "admin": Person("new")}).OK()
	return V{"token": s.MailedToken("new")}
}

func totpInput(s *Server) V {
	code, _ := totp.GenerateCode(s.As("circle").Mutate("beginTOTP", ownPassword, "secret").OK().Get("secret").Str, time.Now())
	return With(ownPassword, "code", code)
}

// These, fieldOperations and billingOperations have each root field that is not a plain list.
var operations = map[string]arrangement{
	"installation":   fixed(call{}),
	"loginBrowser":   fixed(input("", V{"email": sample.Email("circle"), "password": Password})),
	"refreshBrowser": fixed(call{}),
	"logoutBrowser":  fixed(call{}),
	// Signing in.
	"viewer": fixed(call{by: "technician"}),
	"login":  fixed(input("", V{"email": sample.Email("circle"), "password": Password})),
	"refreshTokens": func(s *Server) call {
		tokens := s.Anonymous().Mutate("login", V{"email": sample.Email("circle"), "password": Password}, "refreshToken").OK()
		return input("", V{"refreshToken": tokens.Get("refreshToken").Str})
	},
	"logout":               fixed(call{by: "technician"}),
	"revokeDevice":         func(s *Server) call { return on("technician", s.As("technician").First("devices")) },
	"updateProfile":        fixed(input("technician", V{"name": "New"})),
	"changePassword":       fixed(input("technician", With(ownPassword, "newPassword", "another password"))),
	"requestPasswordReset": fixed(input("", V{"email": sample.Email("circle")})),
	"resetPassword": func(s *Server) call {
		s.Anonymous().Mutate("requestPasswordReset", V{"email": sample.Email("circle")}).OK()
		s.WorkJobs()
		return input("", V{"token": s.MailedToken("circle"), "newPassword": "another password"})
	},
	"beginTOTP":  fixed(input("technician", ownPassword)),
	"enableTOTP": func(s *Server) call { return input("circle", totpInput(s)) },
	"disableTOTP": func(s *Server) call {
		return input("circle", With(ownPassword, "code", s.As("circle").Mutate("enableTOTP", totpInput(s)).OK().Get("0").Str))
	},
	"createAPIKey": fixed(input("circle", V{"name": "Bot", "permissions": []string{"sites.read"}}, permission.KeysManage)),
	"revokeAPIKey": func(s *Server) call { return on("circle", s.As("circle").First("apiKeys"), permission.KeysManage) },

	// Webhooks.
	"createWebhookEndpoint": fixed(input("circle", newEndpoint, permission.WebhooksManage)),
	"updateWebhookEndpoint": func(s *Server) call {
		return change("circle", endpoint(s), V{"enabled": false}, permission.WebhooksManage)
	},
	"rotateWebhookSecret":   func(s *Server) call { return on("circle", endpoint(s), permission.WebhooksManage) },
	"deleteWebhookEndpoint": func(s *Server) call { return on("circle", endpoint(s), permission.WebhooksManage) },
	"replayWebhookDelivery": func(s *Server) call {
		endpoint(s)
		s.As("circle").NewTask(1)
		return on("circle", s.As("circle").First("webhookDeliveries"), permission.WebhooksManage)
	},

	// Tenants.
	"register":                fixed(input("", V{"tenant": newVendor, "admin": Person("new")})),
	"verifyEmail":             func(s *Server) call { return input("", registration(s)) },
	"resendVerificationEmail": fixed(input("", V{"email": sample.Email("unverified")})),
	"inviteFounder": func(s *Server) call {
		id := s.As("operator").Create("createTenant", V{"tenant": newVendor, "adminEmail": sample.Email("typo")})
		return input("operator", V{"tenantID": id, "email": sample.Email("new")}, permission.PlatformManage)
	},
	"addCircle": fixed(input("corporate", V{"code": "BIHAR"}, permission.CirclesManage)),
	"updateTenant": func(s *Server) call {
		return change("vendor", s.As("vendor").ID(), V{"name": "New"}, permission.TenantManage)
	},
	"tenantSettings":    fixed(call{by: "technician"}),
	"setTenantSettings": fixed(input("circle", V{"hiringApprovalLevel": 0}, permission.SettingsManage)),
	"deleteTenant": func(s *Server) call {
		return input("vendor", With(tenantOf(s, "vendor"), "confirmSlug", "sample-infra"), permission.TenantManage)
	},
	"exportTenant":     fixed(call{by: "circle", needs: []viewer.Permission{permission.TenantExport}}),
	"exportAuditTrail": fixed(input("circle", V{}, permission.AuditRead)),

	// Operators.
	"platformHealth": fixed(call{by: "operator", needs: []viewer.Permission{permission.PlatformRead}}),
	"failedJobs":     fixed(call{by: "operator", needs: []viewer.Permission{permission.PlatformRead}}),
	"createTenant":   fixed(input("operator", V{"tenant": newVendor, "adminEmail": sample.Email("new")}, permission.PlatformManage)),
	"approveTenant": func(s *Server) call {
		return input("operator", V{"tenantID": s.As("operator").First(applicantList)}, permission.PlatformManage)
	},
	"rejectTenant": func(s *Server) call {
		return input("operator", because(V{"tenantID": s.As("operator").First(applicantList)}), permission.PlatformManage)
	},
	"suspendTenant": func(s *Server) call {
		return input("operator", because(tenantOf(s, "outsider")), permission.PlatformManage)
	},
	"restoreTenant": func(s *Server) call {
		outsider := tenantOf(s, "outsider")
		s.As("operator").Create("suspendTenant", because(outsider))
		return input("operator", outsider, permission.PlatformManage)
	},
	"beginInspection": func(s *Server) call {
		return input("operator", because(tenantOf(s, "outsider")), permission.PlatformInspect)
	},
	"resolveDispute": func(s *Server) call {
		return input("operator", V{"disputeID": s.As("operator").First("disputes"), "outcome": "CONTINUED", "resolution": "Go on."}, permission.PlatformManage)
	},
	"setFeatureFlag": fixed(input("operator", V{"key": "exports", "enabled": false}, permission.PlatformManage)),
	"createTelecomCircle": fixed(input("operator",
		V{"code": "NEW", "name": "New", "category": "C", "populationTier": "SMALL"}, permission.PlatformManage)),
	"updateTelecomCircle": func(s *Server) call {
		return change("operator", s.Anonymous().First("telecomCircles"), V{"name": "New"}, permission.PlatformManage)
	},
	"retryJob": func(s *Server) call {
		registration(s)
		number := s.Column("UPDATE river_job SET state = 'retryable' RETURNING id")[0]
		return call{"operator", []viewer.Permission{permission.PlatformManage}, V{"number": number}}
	},

	// People.
	"invitation": func(s *Server) call {
		s.As("circle").Create("inviteMember", Invitee("new"))
		return call{arguments: V{"token": s.MailedToken("new")}}
	},
	"inviteMember": fixed(input("circle", Invitee("new"), managePeople...)),
	"resendInvitation": func(s *Server) call {
		return input("circle", V{"memberID": s.As("circle").First("members(where: {status: INVITED})")}, managePeople...)
	},
	"acceptInvitation": func(s *Server) call {
		s.As("circle").Create("inviteMember", Invitee("vendor"))
		return input("", V{"token": s.MailedToken("vendor")})
	},
	"deactivateMember": func(s *Server) call { return input("circle", manager(s), managePeople...) },
	"reactivateMember": func(s *Server) call {
		member := manager(s)
		s.As("circle").Create("deactivateMember", member)
		return input("circle", member, managePeople...)
	},
	"setAppointments": func(s *Server) call { return input("circle", With(manager(s), "appointments", []V{}), managePeople...) },
	"setMemberPermissions": func(s *Server) call {
		return input("circle", With(manager(s), "extras", []string{"terms.read"}), managePeople...)
	},
	"createDelegation": func(s *Server) call {
		return input("circle", V{"delegateID": manager(s)["memberID"], "permissions": []string{"terms.read"}, "endsAt": In(time.Hour)}, permission.PeopleDelegate)
	},
	"revokeDelegation": func(s *Server) call {
		return on("circle", s.As("circle").First("delegations"), permission.PeopleManage)
	},

	// Designations.
	"permissions": fixed(call{by: "technician"}),
	"explainPermission": func(s *Server) call {
		return input("circle", With(manager(s), "permission", "tasks.read"), permission.PeopleRead)
	},
	"createDesignation": fixed(input("circle", V{"name": "New", "permissions": []string{}}, permission.DesignationsManage)),
	"updateDesignation": func(s *Server) call {
		return change("circle", s.As("circle").Designation("Technician"), V{"name": "New"}, permission.DesignationsManage)
	},
	"deleteDesignation": func(s *Server) call {
		return on("circle", s.As("circle").Designation("Technician"), permission.DesignationsManage)
	},
	"applyStarterSet":          fixed(input("circle", V{"set": "GENERAL"}, permission.DesignationsManage)),
	"createPermissionCategory": fixed(input("circle", V{"key": "new", "name": "New"}, permission.DesignationsManage)),
	"deletePermissionCategory": func(s *Server) call {
		return on("circle", s.As("circle").Create("createPermissionCategory", V{"key": "new", "name": "New"}), permission.DesignationsManage)
	},
	"createCustomPermission": func(s *Server) call {
		return input("circle", V{"categoryID": s.As("circle").First("permissionCategories"), "key": "new", "description": "New"}, permission.DesignationsManage)
	},
	"deleteCustomPermission": func(s *Server) call {
		return on("circle", s.As("circle").First("customPermissions"), permission.DesignationsManage)
	},

	// Relationships.
	"vendorInvitation": func(s *Server) call { return call{arguments: mailedOffer(s)} },
	"inviteVendor":     func(s *Server) call { return input("circle", Offer(s.As("crew"), ""), permission.RelationshipsManage) },
	"resendVendorInvitation": func(s *Server) call {
		return input("circle", V{"relationshipID": s.As("circle").Create("inviteVendor", Offer(s.As("crew"), ""))}, permission.RelationshipsManage)
	},
	"acceptVendorInvitation": func(s *Server) call {
		offer := mailedOffer(s)
		version := s.Anonymous().Ask("vendorInvitation", offer, "termsVersion").OK().Get("termsVersion").Str
		return input("crew", With(offer, "termsVersion", version), permission.TermsManage)
	},
	"declineVendorInvitation": func(s *Server) call { return input("", mailedOffer(s)) },
	"approveHiring": func(s *Server) call {
		return input("corporate", V{"approvalID": s.As("corporate").First("hiringApprovals")}, permission.HiringApprove)
	},
	"rejectHiring": func(s *Server) call {
		return input("corporate", because(V{"approvalID": s.As("corporate").First("hiringApprovals")}), permission.HiringApprove)
	},
	"updateRelationship": func(s *Server) call {
		return change("circle", s.As("circle").First("relationships"), V{"rights": []string{}}, permission.RelationshipsManage)
	},
	"updateVendorProfile": func(s *Server) call {
		return change("circle", s.As("circle").First("vendorProfiles"), V{"vendorCode": "V1"}, permission.RelationshipsManage)
	},
	"suspendRelationship": func(s *Server) call { return input("circle", because(link(s)), permission.RelationshipsManage) },
	"resumeRelationship": func(s *Server) call {
		s.As("circle").Create("suspendRelationship", because(link(s)))
		return input("circle", link(s), permission.RelationshipsManage)
	},
	"endRelationship": func(s *Server) call { return input("vendor", because(link(s)), permission.RelationshipsManage) },
	"disputeRelationship": func(s *Server) call {
		return input("vendor", With(link(s), "complaint", "Unpaid."), permission.RelationshipsManage)
	},
	"proposeTerms": func(s *Server) call {
		return input("vendor", With(link(s), "terms", Rupees("1")), permission.TermsManage)
	},
	"acceptTerms":  func(s *Server) call { return input("circle", proposal(s), permission.TermsManage) },
	"declineTerms": func(s *Server) call { return input("circle", proposal(s), permission.TermsManage) },
}
