(** A step on a shape is a legal step on each term that the shape stands for. *)
From Surely Require Import Prelude Semantics.Contexts Semantics.TermsOver.
From Surely Require Import Rewriting.Sketch Rewriting.Unify Rules.LowerBound.Towers.

Fixpoint has_unknown (a : shape) : bool :=
  match a with
  | Anything => true
  | Wildcard _ => false
  | Symbol _ parts => existsb has_unknown parts
  | Tower _ _ b => has_unknown b
  end.

Fixpoint without_towers (a : shape) : sketch :=
  match a with
  | Wildcard x => Named (on_left x)
  | Symbol f parts => Node f (map without_towers parts)
  | _ => Hole
  end.

(** Under innermost rewriting, the wildcards stand for normal forms. *)
Definition evaluated (R : system) (s : nat -> term) : Prop :=
  is_innermost R = true -> forall x, is_normal R (s x) = true.

Section Steps.
Variable c : setting.

(** The part at a position, and the shape with another part in its place. *)
Fixpoint focus (position : list nat) (a : shape) : result (shape * (shape -> shape)) :=
  match position, a with
  | [], _ => Ok (a, fun b => b)
  | i :: rest, Symbol f parts =>
      do part <- pick_at parts i;
      do (b, plug) <- focus rest part;
      Ok (b, fun new => Symbol f (firstn i parts ++ plug new :: skipn (S i) parts))
  | O :: rest, Tower l h inside =>
      require negb (repeats c l) otherwise "a position is inside a tower whose layer repeats x0";
      do (b, plug) <- focus rest inside;
      Ok (b, fun new => Tower l h (plug new))
  | _, _ => Rejected "a position names nothing"
  end.

Definition may_be_redex (a : shape) : bool :=
  let outline := without_towers a in
  existsb (fun r => if unify outline (lhs r) then true else false) (rules c).

Fixpoint surely_normal (a : shape) : bool :=
  match a with
  | Anything => false
  | Wildcard _ => true
  | Symbol f parts => negb (mem f (callable c) && may_be_redex a) && forallb surely_normal parts
  | Tower l _ b => negb (has_call c (layer c l)) && surely_normal b
  end.

Definition step_at (a : shape) (position : list nat) (i : nat) : result (list (Q * shape)) :=
  do r <- pick_at (rules c) i;
  do (b, plug) <- focus position a;
  do found <- need (match_from (shape_of Wildcard (lhs r)) b []) "the rule does not match";
  require negb (has_unknown b) otherwise "a redex holds a copy without a result";
  require negb (is_innermost c) ||
          match b with Symbol _ parts => forallb surely_normal parts | _ => false end
    otherwise "the step is not innermost";
  Ok (map (fun o => (fst o, plug (shape_of (filling found) (snd o)))) (branches r)).

Hypothesis Hc : wf_setting c.

Lemma step_chances a position i outcomes : step_at a position i = Ok outcomes ->
  sum fst outcomes == 1 /\ forall o, In o outcomes -> 0 < fst o.
Proof using Hc.
  unfold step_at. intros H. passed H as r Hr%pick_at_ok%nth_error_In. passed H as [b plug] _.
  passed H as found _. required H as _. required H as _. injection H as <-.
  destruct (branches_dist c (wf_rules c (wf_problem c Hc)) r Hr) as [Hpos Hsum]. split.
  - rewrite sum_map, <- Hsum. apply sum_ext. intros o _. simpl. ring.
  - intros o ([p t] & <- & Ht)%in_map_iff. exact (Hpos p t Ht).
Qed.

Lemma normal_symbol f ts : (mem f (callable c) = true -> ~ redex c (Fun f ts)) ->
  forallb (is_normal c) ts = true -> is_normal c (Fun f ts) = true.
Proof using Hc.
  intros Hf Hts. rewrite is_normal_eq. apply andb_true_iff. split; [| exact Hts].
  apply negb_true_iff, not_true_iff_false. intros H%is_redex_iff.
  exact (Hf (redex_is_call c _ (wf_problem c Hc) H) H).
Qed.

Lemma normal_instance u t :
  is_normal c u = true -> has_call c t = false -> is_normal c (subst (fun _ => u) t) = true.
Proof using Hc.
  intros Hu. induction t as [x | f ts IH] using term_induction; [easy |].
  intros [Hf Hts]%no_call_fun. apply normal_symbol; [congruence |].
  apply forallb_forall. intros v (t & <- & Ht)%in_map_iff. auto.
Qed.

Variables (env : nat -> nat) (s : nat -> term).
Notation denotes := (denotes c env s).

Lemma denotes_part parts ts i part : Forall2 denotes parts ts -> nth_error parts i = Some part ->
  exists ls t rs, ts = ls ++ t :: rs /\ denotes part t /\
    Forall2 denotes (firstn i parts) ls /\ Forall2 denotes (skipn (S i) parts) rs.
Proof using.
  intros H. revert i. induction H as [|a t parts ts Ha Hts IH]; intros [|i] E; try discriminate.
  - injection E as <-. exists [], t, ts. simpl. auto.
  - destruct (IH i E) as (ls & u & rs & -> & Hu & Hls & Hrs). exists (t :: ls), u, rs.
    repeat split; try assumption. now constructor.
Qed.

Lemma focus_sound position : forall a b plug t, focus position a = Ok (b, plug) -> denotes a t ->
  exists K u, is_context c K /\ t = K u /\ denotes b u /\
    forall new v, denotes new v -> denotes (plug new) (K v).
Proof using Hc.
  induction position as [|i rest IH]; intros a b plug t H Ha.
  { injection H as <- <-. exists (fun u => u), t. auto using context_empty. }
  destruct a as [| | f parts | l h inside]; [now destruct i.. | |].
  - assert (Hi : exists part inner, nth_error parts i = Some part /\
      focus rest part = Ok (b, inner) /\
      plug = fun new => Symbol f (firstn i parts ++ inner new :: skipn (S i) parts)).
    { destruct i; cbn [focus] in H; passed H as part Hpart%pick_at_ok;
        passed H as [b' inner] Hinner; injection H as <- <-; eauto. }
    destruct Hi as (part & inner & Hpart & Hinner & ->). apply denotes_inv in Ha as (ts & -> & Hts).
    destruct (denotes_part _ _ _ _ Hts Hpart) as (ls & t & rs & -> & Ht & Hls & Hrs).
    destruct (IH _ _ _ _ Hinner Ht) as (K & u & HK & -> & Hu & Hplug).
    exists (fun v => Fun f (ls ++ K v :: rs)), u. repeat split; auto using context_below.
    intros new v Hv. constructor. auto using Forall2_app.
  - destruct i; [| easy]. cbn [focus] in H. required H as Honce%negb_true_iff.
    passed H as [b' inner] Hinner. injection H as <- <-.
    apply denotes_inv in Ha as (n & t' & -> & Hn & Ht).
    destruct (IH _ _ _ _ Hinner Ht) as (K & u & HK & -> & Hu & Hplug).
    exists (fun v => wraps c l n (K v)), u. repeat split; auto using denotes_tower.
    apply (context_compose c (wraps c l n) K); auto using wraps_context.
Qed.

Lemma may_be_redex_complete a t : denotes a t -> redex c t -> may_be_redex a = true.
Proof using.
  intros Ha (r & s' & Hr & E). apply existsb_exists. exists r. split; [assumption |].
  destruct (unify_complete s s' (without_towers a) (lhs r)) as (d & -> & _); [| reflexivity].
  rewrite <- E. clear E. revert a t Ha. apply denotes_induction; simpl;
    [constructor | | | constructor].
  - intros x. constructor. now rewrite both_left.
  - intros f parts ts _ IH. constructor. induction IH; now constructor.
Qed.

Lemma surely_normal_sound : (forall x, is_normal c (s x) = true) ->
  forall a t, denotes a t -> surely_normal a = true -> is_normal c t = true.
Proof using Hc.
  intros Hs. refine (denotes_induction _ _ _ _ _ _ _ _); [easy | auto | |]; cbn [surely_normal].
  - intros f parts ts Hts IH [Hroot Hparts]%andb_true_iff. apply normal_symbol.
    + intros Hf Hredex%(may_be_redex_complete (Symbol f parts)); [| now constructor].
      now rewrite Hf, Hredex in Hroot.
    + clear Hroot Hts. induction IH as [|a t parts ts Ha _ IH]; [reflexivity |].
      apply andb_true_iff in Hparts as [H Hparts]. apply andb_true_iff. auto.
  - intros l h a n u _ _ IH [Hl%negb_true_iff Hu%IH]%andb_true_iff.
    induction n as [|n IHn]; [assumption | now apply normal_instance].
Qed.

Theorem step_at_sound a position i outcomes t : step_at a position i = Ok outcomes ->
  evaluated c s -> denotes a t -> exists d, move c t i d /\
    Forall2 (fun o b => fst o = fst b /\ denotes (snd o) (snd b)) outcomes d.
Proof using Hc.
  unfold step_at. intros H Hs Ha. passed H as r Hr%pick_at_ok. passed H as [b plug] Hfocus.
  passed H as found Hfound%need_ok. required H as _. required H as Hnormal. injection H as <-.
  destruct (focus_sound _ _ _ _ _ Hfocus Ha) as (K & u & HK & -> & Hu & Hplug).
  destruct (match_term_sound _ _ _ _ _ _ _ Hfound Hu) as (s' & Hs' & E). eexists. split.
  - apply HK, (move_root c i r s' u Hr E). intros Hinner. rewrite Hinner in Hnormal.
    destruct b as [| | f parts |]; try discriminate. apply denotes_inv in Hu as (ts & -> & Hts).
    unfold is_anf. simpl in Hnormal |- *. clear - Hts Hnormal Hs Hinner Hc.
    induction Hts as [|b t parts ts Hb _ IH]; [reflexivity |].
    apply andb_true_iff in Hnormal as [H Hparts]. apply andb_true_iff.
    split; [exact (surely_normal_sound (Hs Hinner) b t Hb H) | auto].
  - induction (branches r) as [|[p v] d IH]; constructor; [| assumption].
    split; [reflexivity |]. now apply Hplug, denotes_shape_of.
Qed.
End Steps.
