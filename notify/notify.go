// Package notify sends mail: queued in the transaction that causes it, and retried.
package notify

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	netmail "net/mail"
	"strings"

	"github.com/wneessen/go-mail"

	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/store"
)

// Mail is a message in plain text.
type Mail struct{ To, Subject, Body string }

// Config says how mail leaves.
type Config struct {
	// SMTPURL is the server. Without one, mail is written to Folder.
	SMTPURL, Folder string
	From            string
}

// Service queues and delivers.
type Service struct {
	db      *store.DB
	keys    *secrets.Keyring
	from    *netmail.Address
	deliver func(ctx context.Context, id string, message *mail.Msg) error
}

// New returns the service, and has the database's jobs deliver what it queues.
func New(db *store.DB, keys *secrets.Keyring, config Config, logger *slog.Logger) (*Service, error) {
	from, err := netmail.ParseAddress(config.From)
	if err != nil {
		return nil, fmt.Errorf("the sender %q is not a mail address: %w", config.From, err)
	}
	s := &Service{db: db, keys: keys, from: from, deliver: folder{config.Folder, logger}.deliver}
	if config.SMTPURL != "" {
		server, err := parseSMTP(config.SMTPURL)
		if err != nil {
			return nil, err
		}
		s.deliver = server.deliver
	}
	store.Handle(db, s.work)
	return s, nil
}

// MailJob is a queued mail. It is sealed, since a mail may hold a token.
type MailJob struct {
	ID     string `json:"id"`
	Sealed []byte `json:"sealed"`
}

// Kind implements river.JobArgs.
func (MailJob) Kind() string { return "send_mail" }

// Open returns the mail.
func (j MailJob) Open(keys *secrets.Keyring) (m Mail, err error) {
	packed, err := keys.Open(j.Sealed, j.ID)
	if err == nil {
		err = json.Unmarshal(packed, &m)
	}
	return m, err
}

type divertKey struct{}

// Divert returns a context whose mail goes to the function, and is never sent.
func Divert(ctx context.Context, to func(Mail)) context.Context {
	return context.WithValue(ctx, divertKey{}, to)
}

// Send queues a mail in the context's transaction.
func (s *Service) Send(ctx context.Context, m Mail) error {
	if divert, ok := ctx.Value(divertKey{}).(func(Mail)); ok {
		divert(m)
		return nil
	}
	packed, err := json.Marshal(m)
	if err != nil {
		return err
	}
	id := ids.New("mail")
	return s.db.Enqueue(ctx, MailJob{id, s.keys.Seal(packed, id)})
}

func (s *Service) work(ctx context.Context, job MailJob) error {
	m, err := job.Open(s.keys)
	if err != nil {
		return err
	}
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	message.FromMailAddress(s.from)
	message.ToMailAddress(&netmail.Address{Address: m.To})
	message.Subject(strings.Join(strings.Fields(m.Subject), " "))
	// A retry has the same id, so that a mailbox can tell it for a repeat.
	message.SetMessageIDWithValue(job.ID + s.from.Address[strings.LastIndex(s.from.Address, "@"):])
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(mail.TypeTextPlain, m.Body)
	return s.deliver(ctx, job.ID, message)
}
