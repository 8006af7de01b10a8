package radius

import (
	_ "embed"
	"io"
	"net/netip"
	"text/template"
)

// Path starts the routes that rlm_rest posts to.
const Path = "/radius/"

//go:embed radiusd.conf
var configText string

var configTemplate = template.Must(template.New("radiusd.conf").Parse(configText))

// Config is what differs between installations of FreeRADIUS.
type Config struct {
	// URL is Teleops's, with nothing that FreeRADIUS would take for a quote or a variable.
	URL                string
	Listen             netip.Addr
	Routers            netip.Prefix
	AuthPort, AcctPort uint16
	// User is whom it runs as. With "", it stays whoever started it.
	User string
}

// Write writes a whole radiusd.conf.
func (c Config) Write(file io.Writer) error { return configTemplate.Execute(file, c) }
