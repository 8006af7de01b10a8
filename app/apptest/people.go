package apptest

import (
	"crypto/rand"
	"encoding/json"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/tenancy"
)

// Person is the input for someone whom As can then sign in.
func Person(mailbox string) V {
	return V{"email": sample.Email(mailbox), "name": mailbox, "password": Password}
}

// Mail returns what has been queued for an address such as "circle", oldest first.
func (s *Server) Mail(mailbox string) (found []notify.Mail) {
	s.t.Helper()
	keys, err := secrets.New(settings.EncryptionKeys...)
	require.NoError(s.t, err)
	for _, arguments := range s.Column(`SELECT coalesce(to_jsonb(d), args) FROM river_job j
		LEFT JOIN LATERAL (SELECT address "To", subject "Subject", body "Body" FROM notice_deliveries WHERE id = args->>'deliveryID' AND channel = 'MAIL') d ON true
		WHERE kind = 'send_mail' OR d IS NOT NULL ORDER BY id`) {
		var queued struct {
			notify.MailJob
			notify.Mail
		}
		require.NoError(s.t, json.Unmarshal([]byte(arguments), &queued))
		m := queued.Mail
		if queued.Sealed != nil {
			m, err = queued.Open(keys)
			require.NoError(s.t, err)
		}
		if m.To == sample.Email(mailbox) {
			found = append(found, m)
		}
	}
	return found
}

// LastMail requires that there is one.
func (s *Server) LastMail(mailbox string) notify.Mail {
	s.t.Helper()
	all := s.Mail(mailbox)
	require.NotEmpty(s.t, all, "no mail for %s", mailbox)
	return all[len(all)-1]
}

// MailedToken returns the one in the address's last mail.
func (s *Server) MailedToken(mailbox string) string {
	s.t.Helper()
	return tenancy.TokenIn(s.LastMail(mailbox).Body)
}

// Accept takes the address's last invitation, and signs in.
func (s *Server) Accept(mailbox string) *Client {
	s.t.Helper()
	s.Anonymous().Mutate("acceptInvitation", V{"token": s.MailedToken(mailbox), "name": mailbox, "password": Password}).OK()
	return s.As(mailbox)
}

// NewVendor makes a tenant with nothing in it, and signs in as its Super Admin.
func (s *Server) NewVendor(mailbox string) *Client {
	s.t.Helper()
	return s.NewTenant("VENDOR", mailbox)
}

// NewTenant is NewVendor for any kind.
func (s *Server) NewTenant(kind, mailbox string) *Client {
	s.t.Helper()
	s.As("operator").Create("createTenant", V{"tenant": V{"kind": kind, "name": mailbox}, "adminEmail": sample.Email(mailbox)})
	return s.Accept(mailbox)
}

// NewDesignation adds one under Super Admin, and returns its id.
func (c *Client) NewDesignation(name string, permissions ...viewer.Permission) string {
	c.t.Helper()
	return c.Create("createDesignation", V{"name": name, "permissions": append([]viewer.Permission{}, permissions...)})
}

// Designation returns the id of the one with the name.
func (c *Client) Designation(name string) string {
	c.t.Helper()
	found := c.server.Column("SELECT id FROM designations WHERE tenant_id = $1 AND name = $2", c.Viewer().TenantID, name)
	require.Len(c.t, found, 1, name)
	return found[0]
}

// Invitee is the input for inviting someone with these appointments.
func Invitee(mailbox string, appointments ...V) V {
	return V{"email": sample.Email(mailbox), "appointments": append([]V{}, appointments...)}
}

// Employ adds a member with these appointments, and signs in as them.
func (c *Client) Employ(mailbox string, appointments ...V) *Client {
	c.t.Helper()
	c.Create("inviteMember", Invitee(mailbox, appointments...))
	return c.server.Accept(mailbox)
}

// NewColleague adds a member who holds just these permissions, through a designation of the same name.
func (c *Client) NewColleague(mailbox string, permissions ...viewer.Permission) *Client {
	c.t.Helper()
	return c.Employ(mailbox, V{"designationID": c.NewDesignation(mailbox, permissions...)})
}

// NewKey returns the caller that a new API key makes. The input may say more than its permissions.
func (c *Client) NewKey(input V, permissions ...viewer.Permission) *Client {
	c.t.Helper()
	return c.server.WithToken(c.Mutate("createAPIKey", With(With(input, "name", rand.Text()), "permissions", permissions), "secret").OK().Get("secret").Str)
}
