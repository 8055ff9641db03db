# shellcheck shell=bash
# Completion for ledmatrixctl. Its helpers share the local variables of _ledmatrixctl.

# Offers the arguments that start with what is typed. Not compgen -W, which would expand them.
_ledmatrixctl_offer() {
	local choice

	for choice; do
		[[ $choice != "$typed"* ]] || COMPREPLY+=("$choice")
	done
}

# Offers the daemon's chips, effects, fonts, icons, layers, scenes or values, those that need no quotes.
_ledmatrixctl_offer_names() {
	local name

	while read -r name; do
		[[ ! $name =~ ^[A-Za-z0-9_.-]+$ ]] || _ledmatrixctl_offer "$name"
	done < <("$program" "${connection[@]}" --timeout 2 names "$1" 2>/dev/null)
}

# Prints the keys in the command's help, each as KEY=VALUE. A switch has the VALUE true|false.
_ledmatrixctl_keys() {
	"$program" help "${words[0]-}" 2>/dev/null | sed -n 's/^  \([a-z_]*=[^ ]*\) .*/\1/p'
}

_ledmatrixctl_offer_keys() {
	local key

	while IFS='=' read -r key _; do
		_ledmatrixctl_offer "$key="
	done < <(_ledmatrixctl_keys)
}

_ledmatrixctl_offer_options() {
	local key value

	_ledmatrixctl_offer --url --token --json --timeout --help --version
	((${#words[@]})) || return
	while IFS='=' read -r key value; do
		_ledmatrixctl_offer "--${key//_/-}"
		[[ $value != 'true|false' ]] || _ledmatrixctl_offer "--no-${key//_/-}"
	done < <(_ledmatrixctl_keys)
}

_ledmatrixctl_takes_value() {
	local key=${1#--}

	[[ $key =~ ^(url|token|timeout)$ ]] || _ledmatrixctl_keys | grep -q "^${key//-/_}=[A-Z]"
}

_ledmatrixctl_offer_commands() {
	local name

	while read -r name; do
		_ledmatrixctl_offer "$name"
	done < <("$program" --help | sed -n '3,/^$/s/^  \([a-z]*\) .*/\1/p')
}

# Offers the keys that `set` prints for the sign, or for the chip or layer on the line, with $1 added.
_ledmatrixctl_offer_settings() {
	local key word subject=()

	for word in "${words[@]}"; do
		[[ $word != chip=* && $word != layer=* ]] || subject=("$word")
	done
	((${#subject[@]})) || _ledmatrixctl_offer chip= layer=
	while IFS='=' read -r key _; do
		[[ ! $key =~ ^[a-z0-9_]+$ ]] || _ledmatrixctl_offer "$key$1"
	done < <("$program" "${connection[@]}" --timeout 2 set "${subject[@]}" 2>/dev/null)
}

_ledmatrixctl_offer_values() {
	case $1 in
	chip | font | icon | layer | scene) _ledmatrixctl_offer_names "$1s" ;;
	format) _ledmatrixctl_offer gray rgb rgba ;;
	on | visible | persist | keep | keep_lit | exact | wake | urgent | wait | playlist | running | config) _ledmatrixctl_offer true false ;;
	align) _ledmatrixctl_offer left center right ;;
	blend) _ledmatrixctl_offer normal add multiply key ;;
	days) _ledmatrixctl_offer daily weekdays weekends mon tue wed thu fri sat sun ;;
	face) _ledmatrixctl_offer plain date week date_and_week ;;
	mono) _ledmatrixctl_offer luma brightest ;;
	fit) _ledmatrixctl_offer contain cover stretch none ;;
	scroll) _ledmatrixctl_offer auto always never ;;
	esac
}

# Offers what may follow a verb of playlist or schedule.
_ledmatrixctl_offer_items() {
	case ${words[0]}:${words[1]}:${words[-1]} in
	*:load:load) compopt -o default 2>/dev/null ;;
	playlist:set:* | playlist:add:* | playlist:remove:* | schedule:add:scene)
		_ledmatrixctl_offer_names scenes
		;;
	schedule:add:add | schedule:add:brightness) ;;
	schedule:add:*)
		_ledmatrixctl_offer on off brightness scene playlist
		_ledmatrixctl_offer_values days
		;;
	esac
}

_ledmatrixctl_offer_arguments() {
	case ${words[0]-}:${#words[@]} in
	:0 | help:1) _ledmatrixctl_offer_commands ;;
	text:1 | template:1 | notify:1 | value:2 | brightness:1) ;;
	value:1) _ledmatrixctl_offer_names values ;;
	show:1 | image:1 | icon:2 | backup:1 | restore:1) compopt -o default 2>/dev/null ;;
	icon:1) _ledmatrixctl_offer_names icons ;;
	effect:1) _ledmatrixctl_offer_names effects ;;
	clear:1) _ledmatrixctl_offer_names layers ;;
	set:*) _ledmatrixctl_offer_settings '=' ;;
	get:*) _ledmatrixctl_offer_settings '' ;;
	scene:1)
		_ledmatrixctl_offer list show save delete
		_ledmatrixctl_offer_names scenes
		;;
	scene:2) [[ ${words[1]} == list ]] || _ledmatrixctl_offer_names scenes ;;
	playlist:1) _ledmatrixctl_offer list set add remove start stop next previous load delete ;;
	schedule:1) _ledmatrixctl_offer list add remove load delete ;;
	playlist:* | schedule:*) _ledmatrixctl_offer_items ;;
	test:1) _ledmatrixctl_offer_names chips ;;
	names:1) _ledmatrixctl_offer chips effects fonts icons layers scenes values ;;
	watch:1) _ledmatrixctl_offer leds canvas ;;
	*) _ledmatrixctl_offer_keys ;;
	esac
}

# Sets `line` to the arguments up to the cursor, joining what bash has cut at "=" and ":".
_ledmatrixctl_split() {
	local rest=${COMP_LINE:0:COMP_POINT} index piece

	for ((index = 0; index <= COMP_CWORD; index++)); do
		[[ $index != 0 && $rest != [[:space:]]* ]] || line+=("")
		rest=${rest#"${rest%%[![:space:]]*}"}
		piece=${rest:0:${#COMP_WORDS[index]}}
		line[-1]+=${piece//[\"\']/}
		rest=${rest:${#piece}}
	done
}

_ledmatrixctl() {
	local program=${1/#\~\//$HOME/} line=() words=() connection=() option='' word typed

	_ledmatrixctl_split
	typed=${line[-1]}
	for word in "${line[@]:1:${#line[@]}-2}"; do
		case $option:$word in
		--url:* | --token:*) connection+=("$option" "$word") option='' ;;
		--chip:* | --layer:*) words+=("${option#--}=$word") option='' ;;
		--*) option='' ;;
		:--url=* | :--token=*) connection+=("$word") ;;
		:--*=* | :--) ;;
		:--*) ! _ledmatrixctl_takes_value "$word" || option=$word ;;
		*) words+=("$word") ;;
		esac
	done

	COMPREPLY=()
	if [[ $option ]]; then
		word=${option#--}
		_ledmatrixctl_offer_values "${word//-/_}"
	elif [[ $typed == *=* ]]; then
		word=${typed%%=*} typed=${typed#*=}
		word=${word#--}
		_ledmatrixctl_offer_values "${word//-/_}"
	elif [[ $typed == -* ]]; then
		_ledmatrixctl_offer_options
	else
		_ledmatrixctl_offer_arguments
	fi
	[[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
	return 0
}

complete -F _ledmatrixctl ledmatrixctl
