package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/mail"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/teleops/teleops/internal/installation"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/store/files"
	"github.com/teleops/teleops/tenancy"
)

// Settings shape a server, whichever database it is on.
type Settings struct {
	PublicURL      string         `placeholder:"URL" help:"How people reach the server, for mail, pay links and gateways' webhooks. By default, the address that it listens on."`
	CORSOrigins    []string       `name:"cors-origins" placeholder:"ORIGIN" help:"Other origins whose pages may call the API, such as https://app.example or https://*.example."`
	TrustedProxies []netip.Prefix `placeholder:"CIDR" help:"Proxies whose X-Forwarded-For gives the client's address, such as 127.0.0.1/32."`
	RequestTimeout time.Duration  `default:"30s" help:"How long one query or mutation may run."`
	TenantRate     int            `default:"120000" help:"Requests a minute for each tenant, unless an operator sets its own."`
	SubscriberRate int            `default:"600" help:"Requests a minute for each subscriber who is signed in."`
	TenantQueue    int            `default:"5000" help:"How many queries and mutations one tenant may have running or waiting for their turn."`
	SigningKey     string         `help:"The key that signs tokens, of 32 characters or more. By default one is made and kept in the database."`
	EncryptionKeys []string       `placeholder:"HEX" help:"The keys for secrets at rest, newest first. By default, those in the file \"keys\" in the data folder."`

	FilesURL     string        `name:"files-url" placeholder:"URL" help:"Where photos are kept: a folder, s3://bucket?region=… or azblob://container. By default, the data folder."`
	FilesTimeout time.Duration `default:"20s" help:"How long one call to S3 or Azure may take."`

	UploadMegabytes int64 `default:"16000" help:"The disk space for uploads that are under way, of which one tenant can take half."`

	MetricsToken string `help:"The bearer token for /metrics and /debug/pprof/, of 16 characters or more. Without it, they are off."`

	Registration tenancy.RegistrationMode `enum:"approval,open,closed" default:"approval" help:"Whether a verified registration waits for an operator (approval), is in use at once (open), or nobody can register (closed)."`
	Hiring       tenancy.HiringRules      `default:"*:*" help:"Which kinds of tenant may hire which, such as circle:vendor,vendor:vendor."`
	Retention    time.Duration            `default:"720h" help:"How long a deleted tenant can be restored."`

	SMTPURL  string `name:"smtp-url" placeholder:"URL" help:"The mail server, such as smtp://user:password@host:587. Without it, mail is written to the data folder."`
	MailFrom string `default:"Teleops <teleops@localhost>" help:"The sender of mail."`

	MapTiles       string `placeholder:"URL" help:"A tile server for the console's maps, such as https://tiles.example/{z}/{x}/{y}.png. By default, maps have a plain grid."`
	MapAttribution string `placeholder:"TEXT" help:"The credit that those tiles need."`

	WebhookNetworks []netip.Prefix `placeholder:"CIDR" help:"Private, loopback or link-local networks that any tenant's webhooks may reach. By default, none."`
	RouterNetworks  []netip.Prefix `placeholder:"CIDR" help:"Private, loopback or link-local networks that any ISP's Disconnect-Requests may reach. By default, none."`

	GatewayTimeout time.Duration `default:"10s" help:"How long one call to a payment gateway may take."`
	RazorpayURL    string        `name:"razorpay-url" placeholder:"URL" help:"In place of https://api.razorpay.com, such as a proxy or a test server."`
	StripeURL      string        `name:"stripe-url" placeholder:"URL" help:"In place of https://api.stripe.com."`
	PayPalURL      string        `name:"paypal-url" placeholder:"URL" help:"In place of PayPal's live and sandbox hosts."`
	MSG91URL       string        `name:"msg91-url" env:"TELEOPS_MSG91_URL" placeholder:"URL" help:"In place of MSG91's hosts."`

	// DataDir is set from the database's flags.
	DataDir string `kong:"-"`
}

func (s Settings) check() error {
	switch _, senderErr := mail.ParseAddress(s.MailFrom); {
	case senderErr != nil:
		return fmt.Errorf("--mail-from must be a mail address: %w", senderErr)
	case s.SigningKey != "" && len(s.SigningKey) < tenancy.ShortestSigningKey:
		return fmt.Errorf("--signing-key must have %d characters or more", tenancy.ShortestSigningKey)
	case s.RequestTimeout <= 0:
		return errors.New("--request-timeout must be more than 0")
	case s.Retention <= 0:
		return errors.New("--retention must be more than 0")
	case s.GatewayTimeout <= 0:
		return errors.New("--gateway-timeout must be more than 0")
	case s.FilesTimeout <= 0:
		return errors.New("--files-timeout must be more than 0")
	case s.MetricsToken != "" && len(s.MetricsToken) < 16:
		return errors.New("--metrics-token must have 16 characters or more")
	case s.TenantRate <= 0 || s.SubscriberRate <= 0:
		return errors.New("--tenant-rate and --subscriber-rate must be more than 0")
	case s.TenantQueue <= 0:
		return errors.New("--tenant-queue must be more than 0")
	case s.UploadMegabytes < 100 || s.UploadMegabytes > 1e9:
		return errors.New("--upload-megabytes must be from 100 to 1000000000")
	case s.MapTiles != "" && !isTileAddress(s.MapTiles):
		return errors.New("--map-tiles must be an http or https address with {z}, {x} and {y} in it, such as https://tiles.example/{z}/{x}/{y}.png")
	case s.PublicURL != "" && !isOrigin(s.PublicURL):
		return errors.New("--public-url must be a scheme and a host with no path, such as https://teleops.example")
	}
	for flag, address := range map[string]string{"razorpay": s.RazorpayURL, "stripe": s.StripeURL, "paypal": s.PayPalURL, "msg91": s.MSG91URL} {
		if address != "" && !isOrigin(address) {
			return fmt.Errorf("--%s-url must be a scheme and a host with no path", flag)
		}
	}
	for _, origin := range s.CORSOrigins {
		if origin != "*" && !isOrigin(origin) {
			return fmt.Errorf("--cors-origins has %q, and an origin is a scheme and a host with no path, such as https://app.example", origin)
		}
	}
	return nil
}

var tileAddress = regexp.MustCompile(`^(https?://(?:\{s\}\.)?[a-zA-Z0-9.-]+(?::\d+)?)/(?:[^\s{}]*\{[xyz]\}){3}(?:\{r\})?[^\s{}]*$`)

func isTileAddress(address string) bool {
	return tileAddress.MatchString(address) && strings.Contains(address, "{x}") && strings.Contains(address, "{y}") && strings.Contains(address, "{z}")
}

// tileSource is where tiles come from, as a Content-Security-Policy says it, or "".
func (s Settings) tileSource() string {
	return strings.Replace(tileAddress.ReplaceAllString(s.MapTiles, "$1"), "{s}", "*", 1)
}

func (s Settings) public() *installation.Installation {
	public := &installation.Installation{Registration: installation.RegistrationMode(strings.ToUpper(string(cmp.Or(s.Registration, tenancy.ByApproval))))}
	if s.MapTiles != "" {
		public.MapTiles = &installation.MapTiles{URL: s.MapTiles, Attribution: s.MapAttribution}
	}
	return public
}

func isOrigin(text string) bool {
	parsed, err := url.Parse(text)
	return err == nil && text == parsed.Scheme+"://"+parsed.Host
}

func (s Settings) keyring() (*secrets.Keyring, error) {
	if len(s.EncryptionKeys) > 0 {
		return secrets.New(s.EncryptionKeys...)
	}
	return secrets.FromFile(s.keysPath())
}

func (s Settings) keysPath() string { return filepath.Join(s.DataDir, "keys") }

// existingKeys is for a command that must not make new ones.
func (s Settings) existingKeys() (keys []string, ring *secrets.Keyring, err error) {
	if keys = s.EncryptionKeys; len(keys) == 0 {
		if keys, err = secrets.ReadKeys(s.keysPath()); err != nil {
			return nil, nil, fmt.Errorf("%w: give the server's --data-dir or --encryption-keys", err)
		}
	}
	ring, err = secrets.New(keys...)
	return keys, ring, err
}

func (s Settings) filesLocation() string {
	return cmp.Or(s.FilesURL, filepath.Join(s.DataDir, "files"))
}

// existingFiles is for a command that must not make a new folder.
func (s Settings) existingFiles(ctx context.Context) (*files.Store, error) {
	if folder := files.FolderOf(s.filesLocation()); folder != "" {
		if _, err := os.Stat(folder); err != nil {
			return nil, fmt.Errorf("open the file store: %w", err)
		}
	}
	return s.openFiles(ctx)
}

func (s Settings) openFiles(ctx context.Context) (*files.Store, error) {
	storage, err := files.Open(ctx, s.filesLocation(), s.FilesTimeout)
	if err != nil {
		return nil, fmt.Errorf("open the file store: %w", err)
	}
	return storage, nil
}
