package tenancy

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"strings"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/appointment"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/store"
)

// tokenLabel stands before the token in every mail that has one.
const tokenLabel = "Token: "

// TokenIn returns the token in a mail of this package's, or "".
func TokenIn(body string) string {
	at := strings.LastIndex(body, "\n"+tokenLabel)
	if at < 0 {
		return ""
	}
	return strings.Fields(body[at+1+len(tokenLabel):])[0]
}

// tokenMail is a mail that lets its reader take one step.
type tokenMail struct {
	notify.Mail
	purpose   mailtoken.Purpose
	subjectID string
	life      time.Duration
	// mutation is the one that takes the token.
	mutation string
}

// screenOf has the console's screen for each mutation that takes a token.
var screenOf = map[string]string{
	"verifyEmail":            "/verify",
	"acceptInvitation":       "/join",
	"resetPassword":          "/reset",
	"acceptVendorInvitation": "/hire",
	"confirmEmailChange":     "/email",
}

// mailToken voids any earlier token about the same thing.
func (s *Service) mailToken(ctx context.Context, m tokenMail) error {
	ctx = system.Context(ctx)
	if err := s.voidTokens(ctx, m.subjectID); err != nil {
		return err
	}
	token, expiry := rand.Text(), time.Now().Add(m.life)
	create := s.db.MailToken.Create().SetPurpose(m.purpose).SetSubjectID(m.subjectID).SetHash(digest(token)).SetExpiresAt(expiry)
	if m.purpose == mailtoken.PurposeEMAIL { // No other row has the new address yet.
		create.SetEmail(m.To)
	}
	if err := create.Exec(ctx); err != nil {
		return err
	}
	m.Body += fmt.Sprintf("\n\nOpen this link:\n%s%s#%s\n\nIt works once, until %s.\nIf you did not expect this mail, ignore it.\n\nIf you use a program in place of the link, give it this:\n%s%s\n",
		s.config.PublicURL, screenOf[m.mutation], token, expiry.UTC().Format("2 January 2006, 15:04 MST"), tokenLabel, token)
	return s.mail.Send(ctx, m.Mail)
}

func (s *Service) voidTokens(ctx context.Context, subjectIDs ...string) error {
	_, err := s.db.MailToken.Delete().Where(relay.AnyOf(mailtoken.FieldSubjectID, subjectIDs)).Exec(system.Context(ctx))
	return err
}

func errBadToken() error {
	return fault.At(fault.NotFound, "token", "TOKEN_INVALID", "is unknown, used or expired")
}

// subjectOf returns what a live token is about.
func (s *Service) subjectOf(ctx context.Context, purpose mailtoken.Purpose, token string) (string, error) {
	found, err := s.liveToken(ctx, purpose, token)
	if err != nil {
		return "", err
	}
	return found.SubjectID, nil
}

func (s *Service) liveToken(ctx context.Context, purpose mailtoken.Purpose, token string) (*ent.MailToken, error) {
	found, err := s.db.MailToken.Query().
		Where(mailtoken.Hash(digest(strings.TrimSpace(token))), mailtoken.PurposeEQ(purpose), mailtoken.ExpiresAtGT(time.Now())).
		Only(system.Context(ctx))
	if ent.IsNotFound(err) {
		return nil, errBadToken()
	}
	return found, err
}

// spendToken succeeds for only one of several requests that bring the same token.
func (s *Service) spendToken(ctx context.Context, token string) error {
	spent, err := s.db.MailToken.Delete().Where(mailtoken.Hash(digest(strings.TrimSpace(token)))).Exec(system.Context(ctx))
	if err == nil && spent == 0 {
		return errBadToken()
	}
	return err
}

// digest needs no salt or cost: a token is random, and too long to guess.
func digest(token string) []byte {
	sum := sha256.Sum256([]byte(token))
	return sum[:]
}

// AdminAddresses returns those of a tenant's Super Admins.
func (s *Service) AdminAddresses(ctx context.Context, tenantID string) ([]string, error) {
	return s.db.Member.Query().Where(member.TenantID(tenantID), member.StatusEQ(member.StatusACTIVE), member.HasAppointmentsWith(
		appointment.HasDesignationWith(designation.SuperAdmin(true)),
		appointment.Or(appointment.EndsAtIsNil(), appointment.EndsAtGT(time.Now())))).
		Select(member.FieldEmail).Strings(system.Context(ctx))
}

func (s *Service) mailAdmins(ctx context.Context, tenantID, subject, body string) error {
	admins, err := s.AdminAddresses(ctx, tenantID)
	for _, email := range admins {
		err = cmp.Or(err, s.mail.Send(ctx, notify.Mail{To: email, Subject: subject, Body: body + "\n\n" + s.config.PublicURL + "\n"}))
	}
	return err
}

func (s *Service) platformID(ctx context.Context) (string, error) {
	return s.db.Tenant.Query().Where(tenant.KindEQ(tenant.KindPLATFORM)).OnlyID(system.Context(ctx))
}

// mailOperators writes to the platform's Super Admins, if it has been founded.
func (s *Service) mailOperators(ctx context.Context, subject, body string) error {
	id, err := s.platformID(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return s.mailAdmins(ctx, id, subject, body)
}

// These keep the server from being used to flood a mailbox.
var (
	mailsToAddress   = store.Limit{Refusal: fault.Because("TOO_MANY_MAILS", "too many mails were asked for to this address"), Tries: 10, Window: time.Hour}
	mailsFromNetwork = store.Limit{Refusal: fault.Because("TOO_MANY_MAILS", "too many mails were asked for from your network"), Tries: 100, Window: time.Hour}
	mailsFromTenant  = store.Limit{Refusal: fault.Because("TOO_MANY_INVITATIONS", "your tenant has sent too many invitations"), Tries: 2000, Window: 24 * time.Hour}
)

// mayAskForMail counts a mail that a stranger asks for, whether or not one will go.
func (s *Service) mayAskForMail(ctx context.Context, email string) error {
	if err := s.db.Try(ctx, mailsFromNetwork, origin.From(ctx).Network()); err != nil {
		return err
	}
	return s.db.Try(ctx, mailsToAddress, email)
}

// mayInvite counts a mail that a tenant sends.
func (s *Service) mayInvite(ctx context.Context, tenantID, email string) error {
	if err := s.db.Try(ctx, mailsFromTenant, tenantID); err != nil {
		return err
	}
	return s.db.Try(ctx, mailsToAddress, tenantID+" "+email)
}
