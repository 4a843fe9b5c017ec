"""The tables that each spec can save, as `long:short` names. The short one is the file's extension."""

_NAMES = {
    "series": """
        span:a1 specfile:spc seriesmvadj:mv calendaradjorig:a18 outlieradjorig:a19 adjoriginal:b1
    """,
    "composite": """
        compositesrs:cms prioradjcomposite:ia3 adjcompositesrs:b1 calendaradjcomposite:cac
        outlieradjcomposite:oac indunmodsi:id8 indreplacsi:id9 indseasonal:isf indseasonalpct:ips
        indseasonaldiff:isd indseasadj:isa indtrend:itn indirregular:iir indirregularpct:ipi
        indmodoriginal:ie1 indmodsadj:ie2 indmodirr:ie3 origchanges:ie5 origchangespct:ip5 indsachanges:ie6
        indsachangespct:ip6 indrevsachanges:i6a indrevsachangespct:ipa indrndsachanges:i6r
        indrndsachangespct:ipr indtrendchanges:ie7 indtrendchangespct:ip7 indcalendaradjchanges:ie8
        indcalendaradjchangespct:ip8 indrobustsa:iee indadjustmentratio:i18 indtotaladjustment:ita
        indmcdmovavg:if1 indadjsatot:iaa indsadjround:irn indlevelshift:ils indaoutlier:iao indcalendar:ica
        indadjustfac:iaf indadjustfacpct:ipf indforcefactor:iff indcratio:cri indrratio:rri
    """,
    "transform": """
        seriesconstant:a1c prior:a2 permprior:a2p tempprior:a2t prioradjusted:a3 permprioradjusted:a3p
        prioradjustedptd:a4d permprioradjustedptd:a4p transformed:trn
    """,
    "regression": """
        regressionmatrix:rmx outlier:otl aoutlier:ao levelshift:ls temporarychange:tc seasonaloutlier:so
        tradingday:td holiday:hol userdef:usr regseasonal:a10 transitory:a13
    """,
    "identify": "acf:iac pacf:ipc",
    "estimate": """
        iterations:itr model:mdl regcmatrix:rcm estimates:est armacmatrix:acm lkstats:lks roots:rts
        regressioneffects:ref residuals:rsd regressionresiduals:rrs
    """,
    "outlier": "iterations:oit finaltests:fts",
    "check": "acf:acf pacf:pcf acfsquared:ac2",
    "forecast": "transformed:ftr variances:fvr forecasts:fct transformedbcst:btr backcasts:bct",
    "spectrum": """
        specorig:sp0 specresidual:spr specsa:sp1 specirr:sp2 specseatssa:s1s specseatsirr:s2s
        specextresiduals:ser specindsa:is1 specindirr:is2 speccomposite:is0 spectukeyorig:st0
        spectukeyresidual:str spectukeysa:st1 spectukeyirr:st2 spectukeyseatssa:t1s spectukeyseatsirr:t2s
        spectukeyextresiduals:ter spectukeyindsa:it1 spectukeyindirr:it2 spectukeycomposite:it0
    """,
    "x11": """
        adjoriginalc:c1 adjoriginald:d1 modoriginal:e1 mcdmovavg:f1 trendb2:b2 trendc2:c2 trendd2:d2
        modseasadj:e2 sib3:b3 modirregular:e3 modsic4:c4 modsid4:d4 seasonalb5:b5 seasonalc5:c5
        seasonald5:d5 origchanges:e5 origchangespct:pe5 seasadjb6:b6 seasadjc6:c6 seasadjd6:d6 sachanges:e6
        sachangespct:pe6 trendb7:b7 trendc7:c7 trendd7:d7 trendchanges:e7 trendchangespct:pe7 sib8:b8
        unmodsi:d8 unmodsiox:d8b calendaradjchanges:e8 calendaradjchangespct:pe8 replacsic9:c9 replacsi:d9
        seasonalb10:b10 seasonalc10:c10 seasonal:d10 seasonalpct:psf seasonaldiff:fsd seasonaladjregsea:ars
        seasonalnoshrink:sns seasadjb11:b11 seasadjc11:c11 seasadj:d11 seasadjconst:sac robustsa:e11
        trend:d12 trendadjls:tal biasfactor:bcf trendconst:tac irregularb:b13 irregularc:c13 irregular:d13
        irregularpct:pir irregularadjao:ira irrwtb:b17 irrwt:c17 extremeb:b20 extreme:c20 x11easter:h1
        combholiday:chl adjustfac:d16 adjustfacpct:paf adjustdiff:fad calendar:d18 adjustmentratio:e18
        totaladjustment:tad tdadjorigb:b19 tdadjorig:c19 yrtotals:e4 seasadjfcst:saf trendfcst:trf
        irrwtfcst:iwf
    """,
    "force": """
        seasadjtot:saa saround:rnd revsachanges:e6a revsachangespct:p6a rndsachanges:e6r rndsachangespct:p6r
        cratio:cr rratio:rr forcefactor:ffc
    """,
    "x11regression": """
        priortd:a4 extremevalb:b14 extremeval:c14 x11regb:b15 x11reg:c15 tradingdayb:b16 tradingday:c16
        combtradingdayb:b18 combtradingday:c18 holidayb:bxh holiday:xhl calendarb:bxc calendar:xca
        combcalendarb:bcc combcalendar:xcc outlieriter:xoi xregressionmatrix:xrm xregressioncmatrix:xrc
    """,
    "history": """
        outlierhistory:rot sfilterhistory:sfh sarevisions:sar saestimates:sae chngrevisions:chr
        chngestimates:che indsarevisions:iar indsaestimates:iae trendrevisions:trr trendestimates:tre
        trendchngrevisions:tcr trendchngestimates:tce sfrevisions:sfr sfestimates:sfe lkhdhistory:lkh
        fcsterrors:fce fcsthistory:fch seatsmdlhistory:smh seasonalfcthistory:ssh armahistory:amh
        tdhistory:tdh
    """,
    "slidingspans": """
        sfspans:sfs indsfspans:sis chngspans:chs indchngspans:cis saspans:ads indsaspans:ais ychngspans:ycs
        indychngspans:yis tdspans:tds
    """,
    "seats": """
        trend:s12 trendconst:stc seasonal:s10 seasonalpct:pss irregular:s13 irregularpct:psi seasonaladj:s11
        seasadjconst:sec transitory:s14 transitorypct:psc adjustfac:s16 adjustfacpct:psa trendfcstdecomp:tfd
        seasonalfcstdecomp:sfd seriesfcstdecomp:ofd seasonaladjfcstdecomp:afd transitoryfcstdecomp:yfd
        adjustmentratio:s18 totaladjustment:sta wkendfilter:wkf componentmodels:mdc pseudoinnovtrend:pic
        pseudoinnovseasonal:pis pseudoinnovtransitory:pit pseudoinnovsadj:pia squaredgainsasym:gaf
        squaredgainsaconc:gac squaredgaintrendsym:gtf squaredgaintrendconc:gtc timeshiftsaconc:tac
        timeshifttrendconc:ttc filtersasym:faf filtersaconc:fac filtertrendsym:ftf filtertrendconc:ftc
        difforiginal:dor diffseasonaladj:dsa difftrend:dtr seasonalsum:ssm cycle:cyc longtermtrend:ltt
        seasonalse:sse seasonaladjse:ase trendse:tse transitoryse:cse seasonaladjoutlieradj:se2
        irregularoutlieradj:se3 trendadjls:stl
    """,
}

#: By spec, the short name for either name of a table.
SHORT_NAMES = {
    spec: {name: pair.split(":")[1] for pair in pairs.split() for name in pair.split(":")}
    for spec, pairs in _NAMES.items()
}
