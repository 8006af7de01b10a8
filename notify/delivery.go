package notify

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/wneessen/go-mail"
)

type folder struct {
	path   string
	logger *slog.Logger
}

func (f folder) deliver(ctx context.Context, id string, message *mail.Msg) error {
	var text bytes.Buffer
	if _, err := message.WriteTo(&text); err != nil {
		return err
	}
	path := filepath.Join(f.path, id+".eml")
	err := os.MkdirAll(f.path, 0o700)
	if err == nil {
		err = os.WriteFile(path+".new", text.Bytes(), 0o600)
	}
	if err == nil {
		err = os.Rename(path+".new", path)
	}
	if err == nil {
		f.logger.InfoContext(ctx, "no SMTP server is set, so a mail was written to a file", "to", message.GetTo()[0].Address, "path", path)
	}
	return err
}

type smtpServer struct {
	host    string
	options []mail.Option
}

// parseSMTP does not quote the URL in its errors, since that holds a password.
func parseSMTP(text string) (smtpServer, error) {
	malformed := errors.New("the SMTP URL must be like smtp://user:password@host:587 or smtps://host, with ?tls=off for a server without TLS")
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || u.Scheme != "smtp" && u.Scheme != "smtps" || u.RawQuery != "" && u.RawQuery != "tls=off" {
		return smtpServer{}, malformed
	}
	port, security, authentication := "587", mail.WithTLSPolicy(mail.TLSMandatory), mail.SMTPAuthAutoDiscover
	switch address, _ := netip.ParseAddr(u.Hostname()); {
	case u.Scheme == "smtps":
		port, security = "465", mail.WithSSL()
	case u.RawQuery != "", address.IsLoopback(), u.Hostname() == "localhost":
		port, security, authentication = "25", mail.WithTLSPolicy(mail.NoTLS), mail.SMTPAuthPlainNoEnc
	}
	number, err := strconv.ParseUint(cmp.Or(u.Port(), port), 10, 16)
	if err != nil {
		return smtpServer{}, malformed
	}
	server := smtpServer{u.Hostname(), []mail.Option{security, mail.WithPort(int(number)), mail.WithTimeout(30 * time.Second)}}
	if password, _ := u.User.Password(); u.User != nil {
		server.options = append(server.options, mail.WithSMTPAuth(authentication), mail.WithUsername(u.User.Username()), mail.WithPassword(password))
	}
	return server, nil
}

func (s smtpServer) deliver(ctx context.Context, _ string, message *mail.Msg) error {
	client, err := mail.NewClient(s.host, s.options...)
	if err != nil {
		return err
	}
	if err := client.DialAndSendWithContext(ctx, message); err != nil && !message.IsDelivered() {
		return err
	}
	return nil
}

// CheckSMTP connects and signs in, and sends nothing.
func CheckSMTP(ctx context.Context, address string) error {
	server, err := parseSMTP(address)
	if err != nil {
		return err
	}
	client, err := mail.NewClient(server.host, server.options...)
	if err == nil {
		err = client.DialWithContext(ctx)
	}
	if err != nil {
		return err
	}
	return client.Close()
}
