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

# Offers the keys that `set` prints for the sign, or for the chip or layer on the line.
_ledmatrixctl_offer_settings() {
	local key word subject=()

	for word in "${words[@]}"; do
		[[ $word != chip=* && $word != layer=* ]] || subject=("$word")
	done
	((${#subject[@]})) || _ledmatrixctl_offer chip= layer=
	while IFS='=' read -r key _; do
		[[ ! $key =~ ^[a-z0-9_]+$ ]] || _ledmatrixctl_offer "$key="
	done < <("$program" "${connection[@]}" --timeout 2 set "${subject[@]}" 2>/dev/null)
}

_ledmatrixctl_offer_values() {
	case $1 in
	chip | font | icon | layer) _ledmatrixctl_offer_names "$1s" ;;
	--format) _ledmatrixctl_offer gray rgb rgba ;;
	on | visible | persist | keep | keep_lit | wake | urgent) _ledmatrixctl_offer true false ;;
	align) _ledmatrixctl_offer left center right ;;
	blend) _ledmatrixctl_offer normal add multiply key ;;
	face) _ledmatrixctl_offer plain date week date_and_week ;;
	mono) _ledmatrixctl_offer luma brightest ;;
	fit) _ledmatrixctl_offer contain cover stretch none ;;
	scroll) _ledmatrixctl_offer auto always never ;;
	esac
}

_ledmatrixctl_offer_arguments() {
	local layer=({layer,x,y,width,height,z,opacity,visible,blend,ttl}'=')
	local style=({color,background,font,size,align,scroll,speed,pause,icon}'=')

	case ${words[0]-}:${#words[@]} in
	:0) _ledmatrixctl_offer status text clock show effect takedown notify value template icon stream clear set scene test names url watch ;;
	text:1 | template:1 | notify:1 | value:2) ;;
	text:* | template:*) _ledmatrixctl_offer "${layer[@]}" persist= "${style[@]}" ;;
	clock:*) _ledmatrixctl_offer "${layer[@]}" "${style[@]}" {persist,face,locale}'=' ;;
	notify:*) _ledmatrixctl_offer "${style[@]}" {repeat,seconds,wake,urgent,id}'=' ;;
	value:1) _ledmatrixctl_offer_names values ;;
	value:*) _ledmatrixctl_offer ttl= ;;
	show:1 | icon:2) compopt -o default 2>/dev/null ;;
	show:*) _ledmatrixctl_offer "${layer[@]}" persist= fit= ;;
	effect:1) _ledmatrixctl_offer_names effects ;;
	effect:*) _ledmatrixctl_offer "${layer[@]}" {persist,speed,palette,color,size,density,flames,direction,rhythm}'=' ;;
	stream:*) _ledmatrixctl_offer "${layer[@]}" keep= fit= ;;
	clear:1) _ledmatrixctl_offer_names layers ;;
	set:*) _ledmatrixctl_offer_settings ;;
	scene:1) _ledmatrixctl_offer list show save delete ;;
	scene:2) [[ ${words[1]} == list ]] || _ledmatrixctl_offer_names scenes ;;
	scene:*) [[ ${words[1]} != save ]] || _ledmatrixctl_offer title= brightness= ;;
	test:1) _ledmatrixctl_offer_names chips ;;
	names:1) _ledmatrixctl_offer chips effects fonts icons layers scenes values ;;
	watch:1) _ledmatrixctl_offer leds canvas ;;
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
		--*) option='' ;;
		:--url=* | :--token=*) connection+=("$word") ;;
		:--url | :--token | :--timeout | :--format | :--fps) option=$word ;;
		:--*) ;;
		*) words+=("$word") ;;
		esac
	done

	COMPREPLY=()
	if [[ $option ]]; then
		_ledmatrixctl_offer_values "$option"
	elif [[ $typed == *=* ]]; then
		word=${typed%%=*} typed=${typed#*=}
		_ledmatrixctl_offer_values "$word"
	elif [[ $typed == -* ]]; then
		_ledmatrixctl_offer --url --token --json --timeout --help --version
		[[ ${words[0]-} != stream ]] || _ledmatrixctl_offer --format --fps
	else
		_ledmatrixctl_offer_arguments
	fi
	[[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
	return 0
}

complete -F _ledmatrixctl ledmatrixctl
