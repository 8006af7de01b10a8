// Package notices takes a notice to its people, by mail, inbox, SMS and WhatsApp, in its sender's words and colours.
package notices

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/noticedelivery"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/phone"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const logLife = 180 * 24 * time.Hour

// Config is the installation's.
type Config struct {
	PublicURL string
	// MSG91URL stands in for MSG91's own hosts, unless it is empty.
	MSG91URL string
}

// Books is what a delivery needs of billing. Its methods get a system context.
type Books interface {
	// IsStale reports whether the notice asks for money that is no longer due.
	IsStale(ctx context.Context, d *ent.NoticeDelivery) (bool, error)
	// ChargeNotice takes the credits that the sender's plan asks for, in the context's transaction.
	ChargeNotice(ctx context.Context, d *ent.NoticeDelivery) (credits int, err error)
	// NoteUnaffordable hears of one that was skipped for want of them, in the context's transaction.
	NoteUnaffordable(ctx context.Context, d *ent.NoticeDelivery) error
	// UnchargeNotice gives them back.
	UnchargeNotice(ctx context.Context, d *ent.NoticeDelivery) error
}

// Service is the package's operations.
type Service struct {
	Books Books
	// PDF returns an invoice's.
	PDF func(ctx context.Context, invoiceID string) (*notify.Attachment, error)

	db     *store.DB
	mail   *notify.Service
	keys   *secrets.Keyring
	config Config
}

// New returns the service, and registers its jobs.
func New(db *store.DB, mail *notify.Service, keys *secrets.Keyring, config Config) *Service {
	s := &Service{db: db, mail: mail, keys: keys, config: config}
	store.Handle(db, s.deliver)
	store.Handle(db, s.sweep)
	db.Every(24*time.Hour, sweepJob{})
	return s
}

// Notice is something to tell. Whoever sends it sees to it that each occasion is told once.
type Notice struct {
	Kind stored.NoticeKind
	// SenderID is the tenant whose wording, channels and credits it goes by.
	SenderID string
	// Values fill the placeholders. They have at least seller, subject and text.
	Values              map[string]string
	NoticeID, InvoiceID *string
	// Own is set on what a tenant is told about its own affairs. That always goes by mail and inbox, and is free.
	Own bool
	To  Audience
}

// Audience is whom a notice is for.
type Audience struct {
	// TenantID is theirs, if they have one. Its members among the addresses get the notice in their inbox too.
	TenantID string
	// Customer is set for one. If they have a sign-in, they get the notice in their inbox too.
	Customer *ent.Customer
	// Admins are mail addresses that a sender who is another tenant must not learn.
	Admins, Addresses, Phones []string
	// Country is that of a number which has no country code.
	Country string
	// TimeZone is that of the quiet hours.
	TimeZone string
	Muted    []stored.NoticeChannel
}

// recipient is an address on a channel, and how the log shows it.
type recipient struct {
	channel        stored.NoticeChannel
	address, shown string
	// unusable is why nothing can go to it.
	unusable string
}

// Send queues a notice in the context's transaction, and reports whether it had anybody to go to.
func (s *Service) Send(ctx context.Context, n Notice) (bool, error) {
	ctx = system.Context(ctx)
	settings, settingsErr := s.settingsOf(ctx, n.SenderID)
	wording, err := s.templateOf(ctx, n.SenderID, n.Kind)
	if err := cmp.Or(settingsErr, err); err != nil {
		return false, err
	}
	subject, body := compose(wording, n.Values)
	channels := slices.DeleteFunc(slices.Clone(settings.Channels), func(c stored.NoticeChannel) bool { return slices.Contains(n.To.Muted, c) })
	if n.Own {
		channels = append(channels, stored.ByMail, stored.ByInbox)
	}
	recipients, err := s.recipients(ctx, n, channels)
	values := maps.Clone(n.Values)
	values[timeZoneValue] = n.To.TimeZone
	for _, r := range recipients {
		create := s.db.NoticeDelivery.Create().SetID(ids.New("message")).SetTenantID(n.SenderID).SetNillableNoticeID(n.NoticeID).SetNillableInvoiceID(n.InvoiceID).
			SetKind(n.Kind).SetChannel(r.channel).SetAddress(r.address).SetRecipient(r.shown).SetSubject(subject).SetBody(body).SetValues(values).SetFree(n.Own).
			SetDueAt(clock.Now(ctx)).SetStatus(noticedelivery.StatusQUEUED)
		if n.To.TenantID != "" {
			create.SetAddresseeID(n.To.TenantID)
		}
		switch id, _ := create.Mutation().ID(); {
		case err != nil:
		case r.channel == stored.ByInbox:
			create.SetStatus(noticedelivery.StatusSENT).SetSentAt(clock.Now(ctx))
			err = s.db.InboxItem.Create().SetTenantID(cmp.Or(n.To.TenantID, n.SenderID)).SetUserID(r.address).SetKind(n.Kind).SetSender(n.Values["seller"]).
				SetSubject(subject).SetBody(body).SetNillableInvoiceID(n.InvoiceID).Exec(ctx)
		case notify.IsDiverted(ctx):
			create.SetStatus(noticedelivery.StatusSKIPPED).SetReasonCode(sampleData).SetReason("It is sample data.")
		case r.unusable != "":
			create.SetStatus(noticedelivery.StatusSKIPPED).SetReasonCode(badNumber).SetReason(r.unusable)
		default:
			err = s.db.Enqueue(ctx, deliverJob{id})
		}
		if err = cmp.Or(err, create.Exec(ctx)); err != nil {
			break
		}
	}
	return slices.ContainsFunc(recipients, func(r recipient) bool { return r.unusable == "" }), err
}

func (s *Service) recipients(ctx context.Context, n Notice, channels []stored.NoticeChannel) (all []recipient, err error) {
	known := relay.Distinct(n.To.Addresses, strings.ToLower)
	addresses := relay.Distinct(slices.Concat(n.To.Admins, known), strings.ToLower)
	shown := func(address string) string {
		if n.SenderID == n.To.TenantID || slices.Contains(known, address) {
			return address
		}
		return fmt.Sprintf("%.1s…%s", address, address[strings.LastIndex(address, "@"):])
	}
	if slices.Contains(channels, stored.ByMail) {
		for _, address := range addresses {
			all = append(all, recipient{channel: stored.ByMail, address: address, shown: shown(address)})
		}
	}
	if slices.Contains(channels, stored.ByInbox) && n.To.TenantID != "" {
		members, err := s.db.Member.Query().Where(member.TenantID(n.To.TenantID), member.StatusEQ(member.StatusACTIVE), relay.AnyOf(member.FieldEmail, addresses)).All(ctx)
		if err != nil {
			return nil, err
		}
		for _, m := range members {
			all = append(all, recipient{channel: stored.ByInbox, address: *m.UserID, shown: shown(m.Email)})
		}
	}
	if c := n.To.Customer; slices.Contains(channels, stored.ByInbox) && c != nil && c.UserID != nil {
		all = append(all, recipient{channel: stored.ByInbox, address: *c.UserID, shown: c.Name})
	}
	numbers, err := s.numbers(ctx, n, channels)
	return append(all, numbers...), err
}

// numbers leaves out a channel for which this kind has no template.
func (s *Service) numbers(ctx context.Context, n Notice, channels []stored.NoticeChannel) (all []recipient, err error) {
	typed := relay.Distinct(n.To.Phones, strings.TrimSpace)
	for _, channel := range []stored.NoticeChannel{stored.BySMS, stored.ByWhatsApp} {
		if len(typed) == 0 || !slices.Contains(channels, channel) {
			continue
		}
		way, err := s.routeOf(ctx, n.SenderID, n.Kind)
		if err != nil {
			return nil, err
		}
		if way.account != nil && !way.serves(channel) {
			continue
		}
		for _, text := range typed {
			r := recipient{channel, text, text, "It is not a phone number."}
			if number, err := phone.Parse(text, n.To.Country); err == nil {
				r = recipient{channel: channel, address: number, shown: number}
			}
			if !slices.Contains(all, r) {
				all = append(all, r)
			}
		}
	}
	return all, nil
}

type sweepJob struct{}

func (sweepJob) Kind() string { return "sweep_notices" }

func (s *Service) sweep(ctx context.Context, _ sweepJob) error {
	_, err := s.db.ExecContext(system.Context(ctx),
		"WITH inbox AS (DELETE FROM inbox_items WHERE created_at < $1) DELETE FROM notice_deliveries WHERE created_at < $1", time.Now().Add(-logLife))
	return err
}
